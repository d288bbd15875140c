//! The commands of the feedback client.
