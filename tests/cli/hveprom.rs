//! hveprom
