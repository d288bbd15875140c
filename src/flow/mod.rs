//! Flows, covering paths and postman tours.
