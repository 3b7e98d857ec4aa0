//! How the dialog of a transform is described: what it asks for, and the words of the step that the answers make.

/// One dialog. Its step is read from the words that a recipe would have, so the two cannot differ.
#[derive(Debug)]
pub struct Sheet {
    /// The step's first word, which no other sheet has.
    pub step: &'static str,
    pub operand: Operand,
    pub fields: &'static [NumberField],
    pub choices: &'static [Choice],
    pub switches: &'static [Switch],
    /// A switch that changes only the preview, and never the step that is applied.
    pub audition: Option<Switch>,
    pub outlook: Outlook,
    /// The step gives the sound another time line, so the playhead is not marked on its curve.
    pub warps_time: bool,
}

/// What a step names before its fields.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operand {
    None,
    /// The time of the playhead. Such a step takes no notice of the selection.
    Playhead,
    /// The start and the end of the region.
    RegionTime,
    OtherDocument,
}

/// What the dialog says will come of the step.
#[derive(Debug)]
pub enum Outlook {
    Words(&'static str),
    TracksLeft,
    PeaksLeft,
}

/// A number. An empty one is left out of the step.
#[derive(Debug)]
pub struct NumberField {
    pub name: &'static str,
    pub flag: &'static str,
    pub unit: &'static str,
    /// The text that it starts with.
    pub first: &'static str,
    /// What leaving it empty means, if it may be.
    pub empty: Option<&'static str>,
    /// What the slider covers. More can be typed. With equal ends there is no slider.
    pub usual: [f64; 2],
    pub decimals: i32,
    pub is_logarithmic: bool,
    /// It is several numbers.
    pub is_list: bool,
    /// What it may vary over.
    pub over: Option<Over>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Over {
    Time,
    Frequency,
}

#[derive(Debug)]
pub struct Choice {
    pub name: &'static str,
    /// The title of each option, and its words in the step.
    pub options: &'static [(&'static str, &'static str)],
}

#[derive(Debug)]
pub struct Switch {
    pub title: &'static str,
    pub flag: &'static str,
    pub starts_on: bool,
}

impl PartialEq for Sheet {
    fn eq(&self, other: &Self) -> bool {
        self.step == other.step
    }
}

/// A sheet that asks for nothing yet.
pub const fn sheet(step: &'static str, outlook: &'static str) -> Sheet {
    let outlook = Outlook::Words(outlook);
    Sheet {
        step,
        operand: Operand::None,
        fields: &[],
        choices: &[],
        switches: &[],
        audition: None,
        outlook,
        warps_time: false,
    }
}

/// A plain number with a linear slider.
pub const fn field(
    name: &'static str,
    unit: &'static str,
    first: &'static str,
    usual: [f64; 2],
    decimals: i32,
) -> NumberField {
    NumberField {
        name,
        flag: "",
        unit,
        first,
        empty: None,
        usual,
        decimals,
        is_logarithmic: false,
        is_list: false,
        over: None,
    }
}
