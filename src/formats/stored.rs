//! Settings and markers as JSON has them. The model's own types are public, and owe nothing to serde.

use serde::{Deserialize, Serialize};

use crate::model::{Band, Marker, Method, Settings};

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct StoredSettings(#[serde(with = "SettingsFields")] pub Settings);

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct StoredMarker(#[serde(with = "MarkerFields")] pub Marker);

impl StoredMarker {
    pub fn all(markers: &[Marker]) -> Vec<Self> {
        markers.iter().cloned().map(Self).collect()
    }
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Marker", expecting = "a marker, as an object with a time")]
struct MarkerFields {
    time: f64,
    #[serde(default)]
    name: String,
}

/// The compiler holds these to the fields of [`Settings`].
#[derive(Serialize, Deserialize)]
#[serde(remote = "Settings", default = "Settings::default", expecting = "the settings, as an object")]
struct SettingsFields {
    #[serde(with = "method")]
    method: Option<Method>,
    frame_seconds: f64,
    drift_percent: f64,
    floor_db: Option<f64>,
    range_db: Option<f64>,
    hysteresis_db: Option<f64>,
    main_lobe_hz: Option<f64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    bands: Vec<Band>,
    sidelobe_db: Option<f64>,
    density: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    divisions: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    q: Option<f64>,
    #[serde(rename = "calm", skip_serializing_if = "std::ops::Not::not")]
    is_calm: bool,
}

/// A method is stored as its word.
mod method {
    use serde::de::Error;
    use serde::{Deserialize, Deserializer, Serialize, Serializer};

    use crate::model::Method;

    pub fn serialize<S: Serializer>(method: &Option<Method>, out: S) -> Result<S::Ok, S::Error> {
        method.map(Method::word).serialize(out)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(input: D) -> Result<Option<Method>, D::Error> {
        let named = |word: String| {
            Method::ALL.into_iter().find(|method| method.word() == word).ok_or_else(|| {
                let known = Method::ALL.map(Method::word).join(", ");
                D::Error::custom(format!("the method `{word}` is not one of {known}"))
            })
        };
        Option::deserialize(input)?.map(named).transpose()
    }
}
