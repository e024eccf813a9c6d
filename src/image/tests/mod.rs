//! Tests of images, grouped by behaviour.
