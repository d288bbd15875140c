//! The feedback client.
