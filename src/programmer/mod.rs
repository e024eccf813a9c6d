//! What a job needs of any programmer: to read a chip, and to burn an image.

pub(crate) mod hveprom;
pub(crate) mod machine;
