//! Tables of sites and of devices, as people keep them.
