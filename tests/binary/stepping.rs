//! Steps follow all that the medium and the sources do.
