//! One stage, as all workers see it.

use super::equations::Equations;
use crate::schemes::curl::Writing;
use crate::schemes::setup::Setup;

pub struct Job<'a> {
    pub setup: &'a Setup,
    pub equations: &'a Equations,
    pub writing: &'a Writing<'a>,
}
