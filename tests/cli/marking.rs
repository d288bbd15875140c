//! The commands of the marking client.
