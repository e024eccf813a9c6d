//! Instructions, reduced to what the analysis of a loop needs to know, for any CPU.

/// A register, in the CPU's own numbering.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Reg(pub u8);

impl Reg {
    pub const CARRY: Self = Self(0x10);
    /// The 6502's decimal mode.
    pub const DECIMAL: Self = Self(0x11);
    pub const STACK_LOW: Self = Self(0x12);
    pub const STACK_HIGH: Self = Self(0x13);
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    Reg(Reg),
    Cell(u16),
    /// Zero and sign.
    Flags,
}

impl Place {
    pub const CARRY: Self = Self::Reg(Reg::CARRY);
}

/// When a branch is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Test {
    NotZero,
    Plus,
    Minus,
    Carry(bool),
}

/// A step of a counter, which the flags then reflect.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Count {
    pub low: Place,
    pub high: Option<Place>,
    pub delta: i32,
    /// The value at which the zero flag is set, if a comparison follows the step.
    pub goal: Option<u16>,
    /// For an addition or subtraction: the carry that it leaves so long as it does not wrap.
    pub carry: Option<bool>,
}

impl Count {
    pub fn step(low: Place, delta: i32) -> Self {
        Self { low, high: None, delta, goal: None, carry: None }
    }

    pub(super) fn places(&self) -> impl Iterator<Item = Place> {
        [Some(self.low), self.high].into_iter().flatten()
    }

    #[inline]
    pub(super) fn mask(&self) -> u32 {
        if self.high.is_some() { 0xFFFF } else { 0xFF }
    }

    pub(super) fn supports(&self, test: Test) -> bool {
        let unit = self.delta.abs() == 1;
        match test {
            Test::NotZero => unit,
            Test::Plus | Test::Minus => unit && self.high.is_none() && self.goal.is_none(),
            Test::Carry(level) => self.delta != 0 && self.carry == Some(level),
        }
    }

    /// How many turns from `value` on are sure to branch back, all with the same carry.
    #[inline]
    pub(super) fn turns(&self, test: Test, value: u32) -> u32 {
        let down = self.delta < 0;
        // The steps that can be taken before the one that lands on `stop`.
        let before = |stop: u32| {
            let distance = if down { value.wrapping_sub(stop) } else { stop.wrapping_sub(value) };
            distance.wrapping_sub(1) & self.mask()
        };
        let turns = match test {
            Test::NotZero => before(self.goal.unwrap_or(0).into()),
            Test::Plus | Test::Minus => {
                let minus = value.wrapping_add_signed(self.delta) & 0x80 != 0;
                match (minus == (test == Test::Minus), down, minus) {
                    (false, ..) => 0,
                    (true, true, false) => before(0xFF),
                    (true, true, true) => before(0x7F),
                    (true, false, false) => before(0x80),
                    (true, false, true) => before(0x00),
                }
            }
            Test::Carry(_) => u32::MAX,
        };
        match self.carry {
            Some(_) => {
                turns.min(if down { value } else { 0xFF - value } / self.delta.unsigned_abs())
            }
            None => turns,
        }
    }
}

/// An instruction, or an idiom of a few, that touches nothing but the places it names.
#[derive(Debug, Clone, Default)]
pub(crate) struct Op {
    pub len: u16,
    /// Neither list has the counter in it.
    pub reads: Vec<Place>,
    pub writes: Vec<Place>,
    pub count: Option<Count>,
    pub branch: Option<(Test, u16)>,
}

impl Op {
    pub fn plain(len: u16, reads: &[Place], writes: &[Place]) -> Self {
        Self { len, reads: reads.to_vec(), writes: writes.to_vec(), ..Self::default() }
    }

    /// Two instructions that waste time by passing `places` through the stack and back.
    pub fn through_stack(places: &[Place]) -> Self {
        Self::plain(
            2,
            &[places, &[Reg::STACK_LOW, Reg::STACK_HIGH].map(Place::Reg)].concat(),
            places,
        )
    }

    pub fn counting(self, count: Count) -> Self {
        Self { count: Some(count), ..self }
    }

    pub fn branch(len: u16, test: Test, target: u16) -> Self {
        let flag = if matches!(test, Test::Carry(_)) { Place::CARRY } else { Place::Flags };
        Self { branch: Some((test, target)), ..Self::plain(len, &[flag], &[]) }
    }

    pub(super) fn all_reads(&self) -> impl Iterator<Item = Place> {
        self.reads.iter().copied().chain(self.count.iter().flat_map(Count::places))
    }

    pub(super) fn all_writes(&self) -> impl Iterator<Item = Place> {
        self.writes.iter().copied().chain(self.count.iter().flat_map(Count::places))
    }
}
