//! The support chips, one file each.

mod acia6850;
mod one_shot;
mod pia6820;
mod uart;
mod usart8251;

pub(crate) use acia6850::Acia;
pub(crate) use one_shot::OneShot;
pub(crate) use pia6820::{Pia, Register, Side};
pub(crate) use uart::{Mishap, Uart};
pub(crate) use usart8251::Usart;
