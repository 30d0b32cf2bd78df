"""What the report's words mean. It explains only those that it uses."""

TERMS = {
    "Sequence": "One run of the data in order, such as a case, a day or a customer.",
    "Symbol": "One item of a sequence: an event, or the bin that a value falls in.",
    "Bin": "A range of values that are treated as the same.",
    "Pattern": "Symbols in order, read from left to right. A filled label is something that "
    "happened, and a red outline is an absence: something that did not happen there.",
    "Finding": "An absence that stands out from the many that the data has. It shows what "
    "happened, and not why.",
    "Occasion": "One time that the rest of the pattern happened, so that the absent symbol could "
    "have come. A sequence can have several.",
    "Chance": "The same figure in copies of the data whose order was shuffled.",
    "Mostly, often": "Where a finding's cases gather. The first figure is the share of its cases "
    "that are there, and the second that of the other occasions.",
    "Outcome": "What the cases are compared by. The thin line on a bar is the 95% interval: the "
    "range of rates that fits so many cases. A link does not show a cause.",
    "Gap": "What may lie between two symbols of a pattern, in steps or in time. A step is one "
    "place in a sequence.",
    "Support": "How often a pattern occurs. No event or value is used twice.",
    "Sequences": "In how many different sequences a pattern occurs.",
    "Length": "How many symbols of a pattern did happen.",
    "Negations": "How many absences a pattern has.",
    "Positive, negative": "A negative pattern has an absence, and a positive one has none.",
    "Held": "How often an absence held, of the times that it could have failed.",
    "Surprise": "How far a pattern lies above what chance gives, in standard deviations. Near 0 "
    "is what shuffled data would show.",
    "Significant": "Chance would give so high a Surprise in fewer than 1 of 20 such tables. "
    "“Slight” is significant, but too small to matter.",
    "Utility": "Support times the mean weight of a pattern's symbols. A symbol with no weight of "
    "its own weighs 1.",
    "With it": "The outcome's rate among the sequences that have the pattern.",
    "Otherwise": "The outcome's rate among the sequences that have the pattern's symbols but not "
    "its absences. For a pattern with no absence, among all the other sequences.",
    "Minimal": "No pattern with fewer absences has the same symbols and support.",
    "Closed": "No pattern that says more has the same support.",
    "Maximal": "No pattern that says more is frequent.",
    "Distinct": "No better pattern in the table shares more than half of its occurrences.",
}
