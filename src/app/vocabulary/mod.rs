//! The plain values that every floor above speaks in: ids, commands and their table, tools and looks.

pub mod command;
pub mod file_purpose;
pub mod hearing;
pub mod ids;
pub mod keys;
pub mod look;
pub mod menus;
pub mod mix_note;
pub mod repairs;
pub mod row;
pub mod samples;
pub mod sheet;
pub mod text;
pub mod tool;
pub mod transforms;
