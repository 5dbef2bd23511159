"""Papers that more than one family of methods rests on."""

BOROUN = (
    "Boroun, Tahmasbi Birgani, Mosavianasl and Shirali 2021. Fuzzy logic in HEART and CREAM methods to assess human "
    "error and find an optimum method using a hierarchical fuzzy system: a case study in a steel factory."
)
