//! The catalogue's data.

use devhost_view::prelude::*;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    #[default]
    Mountain,
    Water,
    Desert,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Mountain, Self::Water, Self::Desert];

    pub fn title(self) -> &'static str {
        match self {
            Self::Mountain => "Mountains",
            Self::Water => "Lakes and falls",
            Self::Desert => "Deserts",
        }
    }

    pub fn icon(self) -> &'static str {
        match self {
            Self::Mountain => "mountain",
            Self::Water => "droplet",
            Self::Desert => "sun",
        }
    }

    pub fn color(self) -> Color {
        match self {
            Self::Mountain => Color::GREEN,
            Self::Water => Color::BLUE,
            Self::Desert => Color::ORANGE,
        }
    }
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Place {
    pub id: u32,
    pub name: String,
    pub country: String,
    pub kind: Kind,
    pub metres: i32,
    pub notes: String,
    pub favourite: bool,
    pub visited: Option<CalendarDate>,
}

impl Place {
    pub fn matches(&self, query: &str) -> bool {
        format!("{} {}", self.name, self.country)
            .to_lowercase()
            .contains(&query.trim().to_lowercase())
    }
}

pub fn samples() -> Vec<Place> {
    let places = [
        ("Mount Fuji", "Japan", Kind::Mountain, 3776, "A volcano that last erupted in 1707."),
        ("Kilimanjaro", "Tanzania", Kind::Mountain, 5895, "The highest mountain in Africa."),
        ("Matterhorn", "Switzerland", Kind::Mountain, 4478, "A pyramid on the Italian border."),
        ("Lake Titicaca", "Peru", Kind::Water, 3812, "A lake in the Andes, shared with Bolivia."),
        ("Victoria Falls", "Zambia", Kind::Water, 885, "Where the Zambezi drops into a gorge."),
        ("Uluru", "Australia", Kind::Desert, 863, "A sandstone rock that glows at dusk."),
        ("Death Valley", "United States", Kind::Desert, -86, "The lowest land in North America."),
    ];
    let place =
        |((name, country, kind, metres, notes), id): ((&str, &str, _, _, &str), u32)| Place {
            id,
            name: name.into(),
            country: country.into(),
            kind,
            metres,
            notes: notes.into(),
            favourite: id % 3 == 1,
            visited: None,
        };
    places.into_iter().zip(1..).map(place).collect()
}
