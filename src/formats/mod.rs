//! Scenario and map files in; text, JSON, SVG and SDF out.
