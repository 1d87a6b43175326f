from tcl2py.runtime import Number, number, split, start, to_dict, to_str

tcl = start(globals(), "word_count.tcl", version=2, port=True)
tcl.own_globals("counts")


@tcl.proc
def tally(text):
    """How often each word occurs in a text."""
    counts = {}
    for word in split(tcl.string_tolower(text)):
        if word == "":
            continue
        counts[word] = counts.get(word, 0) + 1
    return counts


@tcl.proc
def show_common(counts, least: Number) -> Number:
    """Print the words that occur at least `least` times, and give the highest count."""
    highest = 0
    for word, count in to_dict(counts).items():
        count = number(count)
        highest = max(highest, count)
        if count >= least:
            print(f"{word}: {to_str(count)}")
    return highest


counts = tally("The cat saw the dog and the dog saw a bird")
print(f"at most {to_str(show_common(counts, 2))} times")
