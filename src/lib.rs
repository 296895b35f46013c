//! A terminal debugger that makes ownership in Java programs visible.

// In layers: each module uses only those above it.

mod syntax;

mod program;

mod machine;

mod discipline;

mod timeline;

mod debugger;

mod session;
