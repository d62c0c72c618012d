//! Reading collections as people save them, and writing them back.

mod compression;
mod data_sets;
mod encodings;
mod fixture;
mod folders;
mod foreign;
mod json;
mod json_lines;
mod limits;
mod parquet;
mod rereading;
mod tables;
mod writing;
