//! A program in the format of `data/README.md`, with a node for each statement.

use std::collections::HashMap;
use std::error::Error;
use std::ops::Range;

use semipath::calls::{Exit, Program, Role};
use semipath::graph::EdgeList;
use serde::Deserialize;
use serde_json::{Value, from_value};

/// A statement, by its place in the program.
pub type Node = u32;
pub type Variable = u32;

const FIRST_GLOBAL: Variable = 10_000;
/// Holds a function's result on its way out.
pub const RETURNED: Variable = Variable::MAX;

#[inline]
pub fn is_global(variable: Variable) -> bool {
    (FIRST_GLOBAL..RETURNED).contains(&variable)
}

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Variable, Vec<Variable>),
    Source(Variable),
    Sink(Variable),
    Call {
        result: Option<Variable>,
        arguments: Vec<Option<Variable>>,
    },
    /// Stands for a block without statements.
    Nothing,
}

pub struct Function {
    pub name: String,
    pub nodes: Range<Node>,
    /// The first node of each block.
    pub blocks: Vec<Node>,
}

pub struct Code {
    pub functions: Vec<Function>,
    pub statements: Vec<Statement>,
    pub edges: Vec<(Node, Node)>,
    pub roles: Vec<Role<Node>>,
    pub roots: Vec<Node>,
}

#[derive(Deserialize)]
struct ListedFunction {
    name: String,
    parameters: usize,
    exported: bool,
    blocks: Vec<ListedBlock>,
}

#[derive(Deserialize)]
struct ListedBlock {
    code: Vec<Value>,
    /// It returns if it has none.
    next: Option<Vec<usize>>,
    #[serde(rename = "return")]
    returned: Option<Variable>,
}

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The entry and the number of parameters, by name.
type Signatures<'a> = HashMap<&'a str, (Node, usize)>;

impl Code {
    pub fn parse(text: &str) -> Result<Self> {
        let lines =
            serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter();
        let listed: Vec<ListedFunction> = lines.collect::<serde_json::Result<_>>()?;

        let (mut functions, mut signatures, mut next_node) = (Vec::new(), Signatures::new(), 0);
        for function in &listed {
            let (entry, mut blocks) = (next_node, Vec::new());
            for block in &function.blocks {
                blocks.push(next_node);
                next_node +=
                    Node::try_from((block.code.len() + usize::from(block.next.is_none())).max(1))?;
            }
            if blocks.is_empty()
                || signatures.insert(&function.name, (entry, function.parameters)).is_some()
            {
                return Err(format!("{} has no block, or is listed twice", function.name).into());
            }
            functions.push(Function {
                name: function.name.clone(),
                nodes: entry..next_node,
                blocks,
            });
        }

        let mut code = Self {
            functions: Vec::new(),
            statements: Vec::new(),
            edges: Vec::new(),
            roles: Vec::new(),
            roots: Vec::new(),
        };
        for (function, listed) in functions.iter().zip(&listed) {
            code.roots.extend(listed.exported.then_some(function.nodes.start));
            for block in &listed.blocks {
                code.add_block(block, function, &signatures)
                    .map_err(|error| format!("{}: {error}", function.name))?;
            }
        }
        Ok(Self { functions, ..code })
    }

    pub fn program(&self) -> std::result::Result<Program<Node>, semipath::Error<Node>> {
        let graph = EdgeList::new(self.statements.len(), &self.edges);
        Program::new(graph, self.roots.iter().copied(), |node| self.roles[node as usize].clone())
    }

    fn add_block(
        &mut self,
        block: &ListedBlock,
        function: &Function,
        signatures: &Signatures,
    ) -> Result<()> {
        let mut nodes =
            block.code.iter().map(|it| statement(it, signatures)).collect::<Result<Vec<_>>>()?;
        if block.next.is_none() {
            nodes.push((
                Statement::Assign(RETURNED, Vec::from_iter(block.returned)),
                Role::Exit(Exit::Return),
            ));
        } else if nodes.is_empty() {
            nodes.push((Statement::Nothing, Role::Plain));
        }
        let first = self.statements.len() as Node;
        let last = first + nodes.len() as Node - 1;
        self.edges.extend((first..last).map(|node| (node, node + 1)));
        for &next in block.next.iter().flatten() {
            self.edges.push((
                last,
                *function.blocks.get(next).ok_or(format!("there is no block {next}"))?,
            ));
        }
        for (statement, role) in nodes {
            self.statements.push(statement);
            self.roles.push(role);
        }
        Ok(())
    }
}

fn statement(listed: &Value, signatures: &Signatures) -> Result<(Statement, Role<Node>)> {
    let field = |place: usize| listed[place].clone();
    let plain = match listed[0].as_str() {
        Some("assign") => Statement::Assign(from_value(field(1))?, from_value(field(2))?),
        Some("source") => Statement::Source(from_value(field(1))?),
        Some("sink") => Statement::Sink(from_value(field(1))?),
        Some("call") => {
            let (names, arguments): (Vec<String>, Vec<_>) =
                (from_value(field(2))?, from_value(field(3))?);
            let entry = |name: &String| match signatures.get(name.as_str()) {
                Some(&(entry, parameters)) if parameters == arguments.len() => Ok(entry),
                _ => Err(format!("no function {name} takes {} arguments", arguments.len())),
            };
            let role =
                Role::calling(names.iter().map(entry).collect::<std::result::Result<Vec<_>, _>>()?);
            return Ok((Statement::Call { result: from_value(field(1))?, arguments }, role));
        }
        _ => return Err(format!("{listed} is no statement").into()),
    };
    Ok((plain, Role::Plain))
}
