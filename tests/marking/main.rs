//! The marking client.
