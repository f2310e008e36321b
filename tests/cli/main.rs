//! Tests that run the real binary.

mod augment;
mod backends;
mod bench;
mod certificates;
mod closeness;
mod commands;
mod coverage;
mod delay;
mod faults;
mod generate;
mod harmonic;
mod hide;
mod influence;
mod information;
mod input;
mod kcore;
mod manual;
mod memory;
mod outside;
mod plots;
mod release;
mod requirements;
mod set_cover;
mod slurm;
mod suites;
mod support;
