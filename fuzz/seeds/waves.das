Attributes {
  hs {
    Int16 _FillValue -32767;
    Float32 scale_factor 0.002;
    Int32 valid_range 0, 32000;
    String long_name "a \"b\"";
    DODS { Int32 strlen 0; }
  }
}
