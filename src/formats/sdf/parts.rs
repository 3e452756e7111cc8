//! Shapes and their SDF elements.

use std::fmt;

#[derive(Clone, Copy)]
pub enum Shape {
    Box([f64; 3]),
    Cylinder { radius: f64, length: f64 },
    Sphere(f64),
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<geometry>")?;
        match self {
            Self::Box([x, y, z]) => write!(f, "<box><size>{x:.3} {y:.3} {z:.3}</size></box>"),
            Self::Cylinder { radius, length } => {
                write!(f, "<cylinder><radius>{radius}</radius><length>{length}</length></cylinder>")
            }
            Self::Sphere(radius) => write!(f, "<sphere><radius>{radius}</radius></sphere>"),
        }?;
        f.write_str("</geometry>")
    }
}

/// A position, then roll and yaw.
#[derive(Clone, Copy)]
pub struct Place(pub [f64; 3], pub f64, pub f64);

impl Place {
    pub fn at(x: f64, y: f64, z: f64) -> Self {
        Self([x, y, z], 0.0, 0.0)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self([x, y, z], roll, yaw) = self;
        write!(f, "<pose>{x:.4} {y:.4} {z:.4} {roll:.6} 0 {yaw:.6}</pose>")
    }
}

/// `colour` is written as in SVG: `#rrggbb`.
pub fn visual(name: &str, place: Place, shape: Shape, colour: &str) -> String {
    let channel = |at: usize| {
        f64::from(u8::from_str_radix(&colour[at..at + 2], 16).unwrap_or_default()) / 255.0
    };
    let rgba = format!("{:.2} {:.2} {:.2} 1", channel(1), channel(3), channel(5));
    let material =
        format!("<material><ambient>{rgba}</ambient><diffuse>{rgba}</diffuse></material>");
    format!("    <visual name=\"{name}\">{place}{shape}{material}</visual>\n")
}

pub fn collision(name: &str, place: Place, shape: Shape, friction: f64) -> String {
    let ode = format!("<ode><mu>{friction}</mu><mu2>{friction}</mu2></ode>");
    let surface = format!("<surface><friction>{ode}</friction></surface>");
    format!("    <collision name=\"{name}\">{place}{shape}{surface}</collision>\n")
}

/// Kilograms, and the same moment of inertia about every axis.
pub fn inertial(place: Place, mass: f64, moment: f64) -> String {
    let inertia = format!("<ixx>{moment}</ixx><iyy>{moment}</iyy><izz>{moment}</izz>");
    format!("    <inertial>{place}<mass>{mass}</mass><inertia>{inertia}</inertia></inertial>\n")
}

pub fn static_model(name: &str, place: Place, parts: &str) -> String {
    format!(
        "<model name=\"{name}\">\n  <static>true</static>{place}\n  \
         <link name=\"link\">\n{parts}  </link>\n</model>\n"
    )
}
