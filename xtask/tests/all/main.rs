//! Tests over the whole workspace and the whole catalog, a module for each topic.

mod adapters;
mod damage;
mod fixtures;
mod rules;
mod snapshots;
mod specs;
