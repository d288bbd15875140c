//! Inputs for the marking client.
