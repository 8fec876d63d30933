//! The declaration of one parameter.

use std::marker::PhantomData;

use super::layout::{ColumnSpec, Layout};
use super::{Choice, Kind, ParamType};
use crate::files::InputFile;
use crate::formula::{Formula, Function, Signature};
use crate::{Inputs, Result};

/// Makes the built-in formula that a study has chosen into a function that scripts can call.
/// The inputs are those of the member that the key belongs to.
pub type Bind = fn(&Inputs) -> Result<Function>;

/// One end of what is physically possible, written as a person would: `"0 m/s"`.
#[derive(Clone, Copy, Debug)]
pub enum Bound {
    /// The end itself is allowed.
    Included(&'static str),
    /// It is not.
    Excluded(&'static str),
}

impl Bound {
    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Included(text) | Self::Excluded(text) => text,
        }
    }
}

/// What happens when a study leaves a parameter out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Need {
    /// It is an error if the model reads it.
    Required,
    /// The model does without it.
    Optional,
    /// This value is used.
    Default(&'static str),
}

/// What a parameter means to the host's tools, which know no model by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// The direction that the wind comes from.
    WindFrom,
    /// The speed of the wind.
    WindSpeed,
    /// Overrides the two above, and so is removed in order to try a wind.
    WindSource,
    /// A list of the names of places to count as empty.
    ClearedPlaces,
    /// The step to which the wind's direction was rounded.
    WindResolution,
    /// The step to which its speed was rounded.
    WindSpeedResolution,
    /// Any other direction from north, so that a range of it may pass through north.
    Bearing,
}

/// A parameter without its Rust type.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Declaration {
    /// Its dotted path; `*` stands for the name of a member of a collection.
    pub path: &'static str,
    /// What it is, in a sentence.
    pub help: &'static str,
    /// What it holds.
    pub kind: Kind,
    /// What happens without it.
    pub need: Need,
    /// The least that is physically possible.
    pub lower: Option<Bound>,
    /// The most that is physically possible.
    pub upper: Option<Bound>,
    /// Where the model is known to hold. A value outside is used, with a doubt.
    pub valid: Option<(&'static str, &'static str)>,
    /// The unit in which it is usually given.
    pub unit: Option<&'static str>,
    /// Whether a bare number is refused, even where the value has no dimension.
    pub needs_unit: bool,
    /// What a script function in its place takes and gives.
    pub signature: Option<&'static Signature>,
    /// How scripts get at the built-in formula.
    pub bind: Option<Bind>,
    /// The columns of the table that it names.
    pub layout: Option<Layout>,
    /// What it means to the host.
    pub role: Option<Role>,
}

/// A parameter that is read as a `T`.
#[derive(Debug)]
pub struct Param<T> {
    declared: Declaration,
    read_as: PhantomData<fn() -> T>,
}

/// Any [`Param`], so that parameters of different types can stand in one list.
pub trait Declared {
    /// The declaration.
    fn declaration(&self) -> Declaration;
}

impl<T> Declared for Param<T> {
    fn declaration(&self) -> Declaration {
        self.declared
    }
}

/// Lists the declarations of some [`Param`] constants, for [`Model::parameters`](crate::Model).
#[macro_export]
macro_rules! declare {
    ($($param:expr),* $(,)?) => {
        ::std::vec![$($crate::schema::Declared::declaration(&$param)),*]
    };
}

impl<T: ParamType> Param<T> {
    /// A parameter that must be given whenever the model reads it.
    pub const fn new(path: &'static str, help: &'static str) -> Self {
        let declared = Declaration {
            path,
            help,
            kind: T::KIND,
            need: Need::Required,
            lower: None,
            upper: None,
            valid: None,
            unit: None,
            needs_unit: false,
            signature: None,
            bind: None,
            layout: None,
            role: None,
        };
        Self { declared, read_as: PhantomData }
    }

    /// Its dotted path.
    pub const fn path(&self) -> &'static str {
        self.declared.path
    }

    /// It may be left out. Read it with [`Inputs::optional`].
    pub const fn optional(mut self) -> Self {
        self.declared.need = Need::Optional;
        self
    }

    /// The value when it is left out, as it would follow `--set PATH=`.
    pub const fn default(mut self, value: &'static str) -> Self {
        self.declared.need = Need::Default(value);
        self
    }

    /// Less than `bound` is an error.
    pub const fn at_least(mut self, bound: &'static str) -> Self {
        self.declared.lower = Some(Bound::Included(bound));
        self
    }

    /// `bound` or less is an error.
    pub const fn above(mut self, bound: &'static str) -> Self {
        self.declared.lower = Some(Bound::Excluded(bound));
        self
    }

    /// More than `bound` is an error.
    pub const fn at_most(mut self, bound: &'static str) -> Self {
        self.declared.upper = Some(Bound::Included(bound));
        self
    }

    /// `bound` or more is an error.
    pub const fn below(mut self, bound: &'static str) -> Self {
        self.declared.upper = Some(Bound::Excluded(bound));
        self
    }

    /// Outside 0 to 1 is an error.
    pub const fn fraction(self) -> Self {
        self.at_least("0").at_most("1")
    }

    /// Outside `low` to `high`, the value is used and the result carries a doubt.
    pub const fn valid(mut self, low: &'static str, high: &'static str) -> Self {
        self.declared.valid = Some((low, high));
        self
    }

    /// The unit in which it is usually given.
    pub const fn unit(mut self, unit: &'static str) -> Self {
        self.declared.unit = Some(unit);
        self
    }

    /// A bare number is refused, as for a fraction that people give in `ppm`.
    pub const fn needs_unit(mut self) -> Self {
        self.declared.needs_unit = true;
        self
    }

    /// What it means to the host.
    pub const fn role(mut self, role: Role) -> Self {
        self.declared.role = Some(role);
        self
    }

    /// What a script function in its place takes and gives.
    pub const fn signature(mut self, signature: &'static Signature) -> Self {
        self.declared.signature = Some(signature);
        self
    }
}

impl<C: Choice> Param<Formula<C>> {
    /// Lets scripts call the built-in formula that a study has chosen, to wrap or blend it.
    pub const fn bind(mut self, bind: Bind) -> Self {
        self.declared.bind = Some(bind);
        self
    }
}

impl Param<InputFile> {
    /// The file is a table with these columns. A study maps other names and units onto them with
    /// keys under `mapping`: `population.columns.name = "town"`.
    pub const fn table(mut self, mapping: &'static str, columns: &'static [ColumnSpec]) -> Self {
        self.declared.layout = Some(Layout { mapping, columns });
        self
    }
}
