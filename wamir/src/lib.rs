//! The WAM-level IR.
