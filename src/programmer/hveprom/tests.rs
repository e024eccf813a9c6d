//! A model of the firmware, behind a line that can be made to fail.
