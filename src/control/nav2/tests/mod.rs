mod bench;
mod driving;
mod troubles;
