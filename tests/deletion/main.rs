//! The deletion client.
