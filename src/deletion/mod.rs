//! Vertex deletion and splitting that bound the longest path.
