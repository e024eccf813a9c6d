//! The OSI 400's front panel.
