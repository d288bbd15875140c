//! JSON that is made as it is written, so that no answer has to fit in memory twice.

use std::borrow::Cow;
use std::io::{self, Write};

use semipath::graph::Edge;

use super::json::{write_list, write_text};
use super::{Json, Out};
use crate::failure::Failure;
use crate::input::Input;

pub enum Stream<'a> {
    Value(Json),
    Text(Cow<'a, str>),
    Edges(&'a Input, Cow<'a, [Edge<u32>]>),
    List(Box<dyn Iterator<Item = Self> + 'a>),
    Object(Box<dyn Iterator<Item = (Cow<'a, str>, Self)> + 'a>),
}

impl<'a> Stream<'a> {
    pub fn list(items: impl IntoIterator<Item = impl Into<Self> + 'a, IntoIter: 'a>) -> Self {
        Self::List(Box::new(items.into_iter().map(Into::into)))
    }

    pub fn object<K: Into<Cow<'a, str>>>(
        fields: impl IntoIterator<Item = (K, Self), IntoIter: 'a>,
    ) -> Self {
        Self::Object(Box::new(fields.into_iter().map(|(name, value)| (name.into(), value))))
    }

    pub fn vertex(input: &'a Input, vertex: u32) -> Self {
        Self::Text(input.id(vertex))
    }

    pub fn vertices(input: &'a Input, vertices: &'a [u32]) -> Self {
        Self::list(vertices.iter().map(|&vertex| Self::vertex(input, vertex)))
    }

    pub fn edges(input: &'a Input, edges: impl Into<Cow<'a, [Edge<u32>]>>) -> Self {
        Self::Edges(input, edges.into())
    }

    /// Prints it on one line.
    pub fn print(self) -> Result<(), Failure> {
        super::print(|out| {
            self.write(out)?;
            writeln!(out)
        })
    }

    fn write(self, out: &mut Out) -> io::Result<()> {
        match self {
            Self::Value(value) => value.write(out),
            Self::Text(text) => write_text(out, &text),
            Self::Edges(input, edges) => {
                write_list(out, *b"[]", edges.iter(), |out, &edge| write_edge(out, input, edge))
            }
            Self::List(items) => write_list(out, *b"[]", items, |out, item| item.write(out)),
            Self::Object(fields) => write_list(out, *b"{}", fields, |out, (name, value)| {
                write_text(out, &name)?;
                out.write_all(b":")?;
                value.write(out)
            }),
        }
    }
}

impl<T: Into<Json>> From<T> for Stream<'_> {
    fn from(value: T) -> Self {
        Self::Value(value.into())
    }
}

fn write_edge(out: &mut Out, input: &Input, edge: Edge<u32>) -> io::Result<()> {
    out.write_all(br#"{"index":"#)?;
    serde_json::to_writer(&mut *out, &input.file.edge_index(edge))?;
    out.write_all(br#","from":"#)?;
    write_text(out, &input.id(edge.from))?;
    out.write_all(br#","to":"#)?;
    write_text(out, &input.id(edge.to))?;
    if let Some(label) = input.label(edge) {
        out.write_all(br#","label":"#)?;
        write_text(out, label)?;
    }
    out.write_all(b"}")
}
