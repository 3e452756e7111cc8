mod agv;
mod faults;
mod layouts;
mod messages;
mod orders;
mod repairs;
mod rig;
mod storms;
