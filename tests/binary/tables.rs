//! Users' files are read as their writers meant them.
