"""The product as a whole: its reliability from that of its components, its verdicts and its pages."""
