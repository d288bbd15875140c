//! What depends on what: the transitive closure, dominator sets and path counts.

use semipath::graph::Successors;
use semipath::paths;

fn dependencies(package: &str) -> Vec<&'static str> {
    match package {
        "app" => vec!["web", "store"],
        "web" => vec!["json", "net"],
        "store" => vec!["json"],
        "json" => vec!["text"],
        _ => vec![],
    }
}

fn main() -> Result<(), semipath::Error<&'static str>> {
    let graph = Successors::new(["app", "web", "store", "json", "net", "text"], dependencies);
    println!(
        "store needs {:?}",
        paths::transitive_closure(&graph)?.members("store")?.collect::<Vec<_>>()
    );
    println!(
        "text comes only through {:?}",
        paths::dominator_sets(&graph, "app")?.members("text")?.collect::<Vec<_>>()
    );
    println!(
        "ways from app to text: {:?}",
        paths::count::<u64, _>(&graph)?.between("app", "text")?
    );
    Ok(())
}
