//! Lakes, enclosed seas, ice, and inputs that are too coarse or of another surface.
