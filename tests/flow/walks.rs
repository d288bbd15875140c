//! Covering paths and tours against exhaustive search.

use rand::Rng;
use semipath::flow::{Error, Objective, Solver, Targets, Terms, check_cover, check_tour};
use semipath::search::{Cancel, SearchOptions};
use semipath_testkit::costs::near_ties;
use semipath_testkit::rng;

use crate::oracle::{METHODS, Network, OBJECTIVES, rank};

/// The count and the cost, their bounds, and whether they are said to be optimal.
type Found = ((i64, i64), (i64, i64), bool);

/// Solves, and replays the answer. Without `targets` it is a tour.
fn solve(solver: &Solver, network: &Network, targets: Option<&[u32]>) -> Result<Found, Error<u32>> {
    let (graph, vertices) = (network.graph(), network.vertex_terms());
    let Some(targets) = targets else {
        let tour = solver.tour(graph, |edge| edge.weight, &vertices, 0)?;
        assert_eq!(check_tour(graph, |e| e.weight, &vertices, 0, &tour.edges), Ok(tour.cost));
        assert_eq!(tour.edges.iter().filter(|edge| edge.from == 0).count(), tour.repetitions);
        let bounds = (tour.repetitions_lower_bound as i64, tour.lower_bound);
        return Ok(((tour.repetitions as i64, tour.cost), bounds, tour.is_optimal()));
    };
    let is_all = targets.len() == network.vertices.len();
    let targets = if is_all { Targets::Anywhere } else { Targets::Among(targets) };
    let suite = solver.cover(graph, |edge| edge.weight, &vertices, 0, targets)?;
    let replayed = check_cover(graph, |edge| edge.weight, &vertices, 0, targets, &suite.paths);
    assert_eq!(replayed, Ok(suite.cost));
    let bounds = (suite.count_lower_bound as i64, suite.lower_bound);
    Ok(((suite.paths.len() as i64, suite.cost), bounds, suite.is_optimal()))
}

#[test]
fn every_form_agrees_with_exhaustive_search() {
    let mut rng = rng(3);
    let cancel = Cancel::new();
    cancel.cancel();
    let (mut solved, mut unproved) = (0, 0);
    for case in 0..6000 {
        let mut network = Network::random(&mut rng, 5, 7, 0..5);
        if case >= 4000 {
            let costs = near_ties(&mut rng, network.edges.len(), i64::MAX as u64 / 32);
            network.edges.iter_mut().zip(costs).for_each(|(edge, cost)| edge.2.cost = cost as i64);
        }
        let vertices = 0..network.vertices.len() as u32;
        let targets: Vec<u32> = vertices.filter(|_| case % 3 == 0 || rng.random()).collect();
        let targets = (case % 3 != 2).then_some(&targets[..]);
        for objective in OBJECTIVES {
            let context = format!("{objective:?} {targets:?} {network:?}");
            let solver = Solver::new().minimize(objective).method(METHODS[case % 5]);
            let (result, best) =
                (solve(&solver, &network, targets), network.best_walks(targets, objective));
            let Some(best) = best else {
                // With nothing required and no way to a target, the suite has no path.
                let is_empty = result.as_ref().is_ok_and(|found| found.0 == (0, 0));
                let is_refused = matches!(
                    result,
                    Err(Error::Uncoverable(_) | Error::Unbalanced(_) | Error::Infeasible)
                );
                assert!(is_empty || is_refused, "{result:?} {context}");
                continue;
            };
            let ranked = |(count, cost)| rank(objective, count, cost);
            let (found, bounds, is_optimal) = result.expect(&context);
            assert_eq!((ranked(found), ranked(bounds)), (ranked(best), ranked(best)), "{context}");
            assert!(is_optimal);
            solved += 1;

            // Stopped at once, the answer is still valid and the bounds are still true.
            let stopped = solver.search(SearchOptions::new().cancel_by(&cancel));
            match solve(&stopped, &network, targets) {
                Ok((found, bounds, is_optimal)) => {
                    assert!(bounds.0 <= best.0 && bounds.1 <= best.1, "{bounds:?} {context}");
                    assert!(!is_optimal || ranked(found) == ranked(best), "{context}");
                    unproved += usize::from(!is_optimal);
                }
                Err(error) => {
                    let mut terms =
                        network.edges.iter().map(|edge| &edge.2).chain(&network.vertices);
                    assert!(
                        error == Error::Undecided && terms.any(|t| t.upper.is_some()),
                        "{context}"
                    );
                }
            }
        }
    }
    assert!(solved > 4000 && unproved > 100, "{solved} {unproved}");
}

/// The hardest form: only the vertices are required, so the integer program must join them.
#[test]
fn tours_of_vertices_are_proved_at_every_scale() {
    let mut rng = rng(4);
    for _ in 0..400 {
        let ring = (0..7).map(|vertex| (vertex, (vertex + 1) % 7));
        let ends: Vec<_> =
            ring.chain(semipath_testkit::graphs::random(7, 14, rng.random()).1).collect();
        let costs = near_ties(&mut rng, ends.len(), i64::MAX as u64 / 32);
        let edge =
            |(&(from, to), cost): (&(u32, u32), u64)| (from, to, Terms::optional(cost as i64));
        let edges = ends.iter().zip(costs).map(edge).collect();
        let network = Network { edges, vertices: vec![Terms::required(0); 7] };
        let (found, bounds, _) = solve(&Solver::new(), &network, None).unwrap();
        let best = network.best_walks(None, Objective::Cost).unwrap();
        assert_eq!((found.1, bounds.1), (best.1, best.1), "{network:?}");
    }
}
