//! The flag for each setting that a message of the readers names.

use semipath::io::Setting;

use crate::options::format_name;

/// `text`, and the flags that would settle it.
pub fn advised(text: &str, settings: &[Setting]) -> String {
    let flags = Vec::from_iter(settings.iter().filter_map(|&setting| flag(setting)));
    if flags.is_empty() { text.into() } else { format!("{text}; give {}", flags.join(" or ")) }
}

fn flag(setting: Setting) -> Option<String> {
    let flag = match setting {
        Setting::Format(Some(format)) => return Some(format!("--format {}", format_name(format))),
        Setting::Format(None) => "--format NAME for another format",
        Setting::Function => "--function NAME",
        Setting::Encoding => "--encoding NAME",
        Setting::Decimal => "--decimal point or --decimal comma",
        Setting::Undirected => "--undirected",
        Setting::Labels => "--labels-per-arc 1 or 2",
        Setting::Header => "--header yes or --header no",
        Setting::Delimiter => "--delimiter CHAR",
        Setting::Columns => "--columns FROM,TO",
        Setting::Weight => "--weight NAME or --unit",
        _ => return None,
    };
    Some(flag.into())
}
