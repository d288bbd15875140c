//! Covering paths and tours against exhaustive search.

use std::time::Duration;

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

/// The least cost of pairing off `odd`, from all distances and all subsets.
fn cheapest_pairing(count: usize, edges: &[(u32, u32, Terms<i64>)], odd: &[usize]) -> i64 {
    const FAR: i64 = i64::MAX / 4;
    let mut distance = vec![vec![FAR; count]; count];
    for &(from, to, terms) in edges {
        let (from, to) = (from as usize, to as usize);
        distance[from][to] = distance[from][to].min(terms.cost);
        distance[to][from] = distance[from][to];
    }
    for (via, from, to) in
        (0..count.pow(3)).map(|it| (it / count / count, it / count % count, it % count))
    {
        distance[from][to] = distance[from][to].min(distance[from][via] + distance[via][to]);
    }
    let mut least = vec![0];
    for set in 1..1usize << odd.len() {
        let first = set.trailing_zeros() as usize;
        let with =
            |other: usize| distance[odd[first]][odd[other]] + least[set ^ 1 << first ^ 1 << other];
        least.push(
            (first + 1..odd.len()).filter(|it| set >> it & 1 == 1).map(with).fold(FAR, i64::min),
        );
    }
    least[least.len() - 1]
}

#[test]
fn undirected_tours_cost_the_cheapest_pairing_of_the_odd_vertices() {
    let mut rng = rng(4);
    for case in 0..200 {
        let count = rng.random_range(2..15u32);
        let mut ends = Vec::from_iter((1..count).map(|to| (rng.random_range(..to), to)));
        ends.extend((0..case % 25).map(|_| (rng.random_range(..count), rng.random_range(..count))));
        let mut street =
            |(from, to)| (from, to, Terms::required(rng.random_range(0..20)).undirected());
        let edges = Vec::from_iter(ends.iter().copied().map(&mut street));
        let is_odd = |&it: &usize| {
            ends.iter().filter(|(a, b)| (*a as usize == it) != (*b as usize == it)).count() % 2 == 1
        };
        let odd = Vec::from_iter((0..count as usize).filter(is_odd));
        let once: i64 = edges.iter().map(|edge| edge.2.cost).sum();
        let cost = once + cheapest_pairing(count as usize, &edges, &odd);
        let network = Network { edges, vertices: vec![Terms::FREE; count as usize] };
        let (found, bounds, _) = solve(&Solver::new(), &network, None).unwrap();
        assert_eq!((found.1, bounds.1), (cost, cost), "{network:?}");
    }
}

#[test]
fn a_town_of_two_way_streets_gets_a_proved_tour_and_a_proved_path() {
    let (mut rng, (count, arcs)) = (rng(5), semipath_testkit::graphs::grid(60));
    // Every street along a row stays, and so does the first column.
    let is_kept = |&&(from, to): &&(u32, u32)| {
        from < to && (to == from + 1 || from % 60 == 0 || (from * 7919) % 11 < 6)
    };
    let street = |&(from, to): &(u32, u32)| {
        (from, to, Terms::required(rng.random_range(50..300)).undirected())
    };
    let edges = arcs.iter().filter(is_kept).map(street).collect();
    let network = Network { edges, vertices: vec![Terms::FREE; count] };
    let everywhere = Vec::from_iter(0..count as u32);
    let [tour, path] =
        [None, Some(&everywhere[..])].map(|ends| solve(&Solver::new(), &network, ends).unwrap());
    assert!(tour.2 && path.2 && path.0.1 < tour.0.1, "{tour:?} {path:?}");
}

#[test]
fn a_hub_of_many_streets_gets_a_proved_tour() {
    const SPOKES: u32 = 20_000;
    let street = |from, to| (from, to, Terms::required(1).undirected());
    let star = Vec::from_iter((1..=SPOKES).map(|end| street(0, end)));
    let rim = (1..=SPOKES).map(|end| street(end, end % SPOKES + 1));
    let wheel = star.iter().copied().chain(rim).collect();
    for (edges, cost) in [(star, 2 * SPOKES), (wheel, 5 * SPOKES / 2)] {
        let network = Network { edges, vertices: vec![Terms::FREE; SPOKES as usize + 1] };
        let (found, bounds, _) = solve(&Solver::new(), &network, None).unwrap();
        assert_eq!([found.1, bounds.1], [i64::from(cost); 2]);
    }
}

/// Large enough for the quickest first answer, and for trails that are followed side by side.
#[test]
fn large_walks_without_any_time_are_valid_in_every_form() {
    const COUNT: u32 = 36_000;
    let solver = Solver::new().search(SearchOptions::new().time_limit(Duration::ZERO));
    // The shares of required edges, required vertices and undirected edges, and how far a chord leads.
    let forms = [
        (1.0, 0.0, 0.0, COUNT),
        (1.0, 0.0, 1.0, COUNT),
        (0.0, 1.0, 0.0, COUNT),
        (0.1, 0.1, 0.5, COUNT),
        (1.0, 0.3, 1.0, 9),
    ];
    for (seed, (of_edges, of_vertices, undirected, reach)) in (0..).zip(forms) {
        let mut rng = rng(seed);
        let mut network = Network { edges: Vec::new(), vertices: Vec::new() };
        for from in 0..COUNT {
            network.vertices.push(Terms::optional(0).at_least(rng.random_bool(of_vertices).into()));
            for step in [1, rng.random_range(0..reach), rng.random_range(0..reach)] {
                let lower = if rng.random_bool(of_edges) { rng.random_range(1..3) } else { 0 };
                let mut terms = Terms::optional(rng.random_range(0..9)).at_least(lower);
                terms.is_undirected = rng.random_bool(undirected);
                network.edges.push((from, (from + step) % COUNT, terms));
            }
        }
        let targets = (seed % 2 == 1).then_some(&[7, 11][..]);
        let (found, bounds, _) = solve(&solver, &network, targets).unwrap();
        assert!(bounds.0 <= found.0 && bounds.1 <= found.1, "{seed}");
    }
}
