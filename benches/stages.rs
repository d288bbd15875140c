//! The time of each stage under each strategy, on block frequencies of SQLite's largest function.

use criterion::{Criterion, criterion_main};
use semipath::Planner;
use semipath::algebras::{Direction, Reals};
use semipath::graph::VertexMap;
use semipath_testkit::{STRATEGIES, cfg};

fn stages() {
    let mut criterion = Criterion::default().configure_from_args();
    let function = cfg::vdbe_exec();
    let graph = function.graph();
    for strategy in STRATEGIES {
        let mut group = criterion.benchmark_group(format!("{strategy:?}"));
        let planner = Planner::new().strategy(strategy);
        group.bench_function("plan", |bencher| bencher.iter(|| planner.plan(graph).unwrap()));

        let plan = planner.plan(graph).unwrap();
        let factor =
            || plan.factor(graph, Reals::new(), |edge| function.probability[edge.index]).unwrap();
        group.bench_function("factor", |bencher| bencher.iter(factor));

        let (factors, mut solution) = (factor(), VertexMap::default());
        group.bench_function("solve", |bencher| {
            bencher
                .iter(|| factors.solve_into(Direction::Forward, [(0, 1.0)], &mut solution).unwrap())
        });
    }
    criterion.final_summary();
}

criterion_main!(stages);
