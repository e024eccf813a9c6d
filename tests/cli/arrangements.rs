//! arrangements
