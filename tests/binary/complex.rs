//! Complex numbers, fields and closures.

cases!["tests/cases/complex": closures, fields, numbers];
