//! The commands of the deletion client.
