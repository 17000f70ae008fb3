"""Every tuned number of the default method. The kernels read them at run time, so trying one needs no rebuild:

    toolkit = Toolkit(tuning=Tuning(skipping=-2))
    records = fused.page(pixels, toolkit, recognise=True)

Odds are natural log odds, and scores are in nats. A column is one of the strip, where a character takes about 13 when
it is read and 9 when it is scouted. Merit is about 1 for each distinctive character that is surely right.
"""

from __future__ import annotations


class Tuning:
    """Not a dataclass, since making one of so many fields would slow every start."""

    def __init__(self, **changes: float) -> None:
        usual = {name: getattr(Tuning, name) for name in Tuning.__annotations__}
        if unknown := changes.keys() - usual.keys():
            raise TypeError(f"there is no tunable {unknown.pop()!r}")
        vars(self).update(usual | changes)

    # 1. Ink. Lower values find fainter text, and start more false leads.
    finest_contrast: float = 1  # times the usual, that ink needs on the finest level, where most of it is grain
    sieve_odds: float = -3.8  # below which the text filter is not asked about a component,
    odds_by_text: float = -8  # or these, within a tile of one that has
    sure_odds: float = 3  # these
    faintest_blob: float = 0.27  # the text filter's probability
    panel_score: float = 0.5  # that a blob gets if it looks like the ground of a plate, whose letters may join its edge
    chain_odds: float = -2.5  # the chain filter's, below which the scout is not asked

    # 2. Glyphs: which chains are tried, and which lines are taken. Lengths are in heights of the tall letters.
    regular_blob: float = 0.7  # the text filter's probability, from which a blob may start a line of glyphs
    regular_chain: float = 3  # such blobs
    column_chain: float = 8  # blobs, from which a chain that reads as no line may be a table's column
    tight_pitch: float = 0.9  # below which a chain across the page is a word, and no such column
    patience: float = 60  # lines that may fail on a layer, and again for each one taken; a texture never ends
    lowest_glyphs: float = 7.5  # pixels, and twice that on a coarser level
    tallest_glyphs: float = 60  # pixels of a level; the local threshold hollows out larger letters
    lending_reach: float = 25  # within which a line lends its direction and height to a short word
    least_growth: float = 0.15  # log of the step in size between letters that are compared, that counts as perspective
    most_growth: float = 1.5  # and the same from a line's origin to its end, beyond which it is none
    least_rise: float = 1.22  # from a line's tallest letters to the capitals that its labels imply, if all are low
    sure_glyph: float = 0.8  # probability of its shape
    sure_share: float = 0.5  # of a line's length must be sure glyphs, or the sweep reads it better
    taken_line: float = 0.4  # of its labels must be right, as the network for lines believes
    page_glyphs: float = 70  # evidence from which the lines so far are a page of print
    lone_share: float = 0.95  # as `sure_share`, until then: the words of a scene are few, and each counts
    foreign_share: float = 0.15  # of a line must be sure Greek or Cyrillic glyphs, for it to say so of its page
    stray_gap: float = 0.5  # beyond which the end of a line is left to the sweep, if it has no sure glyph

    # 2. Glyphs: regrouping.
    regroup_doubt: float = 0.3  # probability of being a part or a pair
    widest_regrouped: float = 3  # the word of a wider glyph would not stand, however it were cut
    regroup_gap: float = 0.25  # within which a neighbour may hold the rest of a character
    dearest_grouping: float = 1.0  # nats, beyond which the word would be in doubt anyway
    speck_size: float = 0.3  # below which a glyph that is likely no character is left out
    inset_odds: float = 2.5  # from which a run keeps typo lines of its own; as far below 0, a strip's is not read

    # 2. Glyphs: which words stand.
    same_shape: float = 0.96  # cosine of two glyphs' codes
    unlisted_doubt: float = 4  # times its odds of being wrong, for an unlisted word: real print misleads more than ours
    standing_word: float = 0.9  # probability from which the strip networks are not asked
    overruling: float = 0.65  # probability that the glyphs' word needs where the two readers differ

    # 3. Lines: linking components into chains.
    link_reach: float = 48  # the longest link, in pixels of the blobs' level
    level_votes: float = 1.5  # photographs are more often level than not
    common_pull: float = 0.22  # of the photograph's angle on each blob's, against about 1 for its own votes
    widest_link_gap: float = 1.3  # heights
    most_astray: float = 0.42  # heights by which a neighbour may lie off the line
    most_unequal: float = 2.1  # ratio of heights, as between a capital with a descender and a small letter
    least_blob_score: float = 0.25  # a blob adds to its chain's strength what it scores above this

    # 3. Lines: which seeds to try.
    seed_odds: float = -2.6  # the seed filter's: the log of the least gain for each unit of cost
    usual_pitch: float = 0.75  # capital heights a character
    settled_votes: float = 30  # of well-read lines, from which they settle which way is up
    claim_score: float = 1.5  # merit from which a line claims its place
    hopeless: float = -0.25  # merit a character, below which a line is forgotten
    least_odds: float = 2  # the scout's, for small print to be read; larger text needs up to 2 less

    # 3. Lines: following one.
    course_fit: float = 0.05  # heights; the stiffest curve that comes this close to the scout's fixes is taken
    course_anchor: float = 0.02  # weight of the old course, which is all that gives a lone character a direction
    widest_step: float = 0.33  # heights up or down, or the log of a step in height, at which another line begins
    glance: float = 8  # columns beyond a track that the first look takes in
    short_stretch: float = 26  # and that the first extension does
    long_stretch: float = 80  # and later ones; longer is faster, but loses curves
    settled_error: float = 0.24  # a track that was no further off than this needs no second look,
    final_error: float = 0.11  # and a line in a scene, which seldom has a second seed, no last look from end to end
    smallest_height: float = 4.3  # pixels; tracks that shrink below it have met a fine texture
    height_level: float = 10  # the smoother's penalties on the slope of a line's height
    height_stiffness: float = 3000  # and on its curvature
    low_weight: float = 0.2  # of a height below the curve: small letters pass for lower capitals, never the reverse

    # 4. Reading: a line as a whole.
    retry_price: float = 0.012  # right letters that reading it again must promise, for each letter that this costs
    fair_merit: float = 0.7  # a character, from which it is well read

    # 4. Reading: the classifiers.
    tiny_height: float = 6.5  # pixels of the capitals, below which a line has the networks for very small text
    strip_margin: float = 16  # columns read beyond each end of a track
    faintest_centre: float = 0.06  # the finder's probability; lower loses fewer letters and classifies more places
    letter_like: float = 0.7  # the quick classifier's probability, that some site needs for a seed to be read further
    sure_quick: float = 0.95  # the quick classifier's answer stands above this
    sure_in_a_line: float = 0.85  # or above this in a long line, where the language prior has more to go on
    sure_deep: float = 0  # below which the large classifier is asked too; at 0 it is not even loaded
    deep_share: float = 0.75  # of the logits, that the deeper of two classifiers has
    mark_share: float = 0.55  # and that the network for marks has, among the accents of one letter
    rare_margin: float = 3.5  # the deep one is also asked if a rare shape is within this of the quick one's best
    unlikely: float = 6.5  # classes this many nats below the best are left out
    fluency_weight: float = 0.4  # of the language prior in a character's merit

    # 4. Reading: the beam search.
    spelling_weight: float = 0.6  # below 1, since codes and names do not spell like the text that was counted
    casing_weight: float = 0.35
    beam_depth: float = 7  # paths this far behind the best are given up
    crowding: float = 0.8  # for each column by which two characters overlap
    far_apart: float = 34  # columns between centres beyond which there is a space, whatever the finder says
    boundary_gain: float = 2.5  # a boundary less likely than one over this counts against two characters
    boundary_weight: float = 0.7
    space_doubt: float = 0.03  # a space within this of certain, either way, is not left to the prior
    space_weight: float = 3  # of a doubtful space's log probability, since the prior loves short words
    skipping: float = -3  # for leaving a site out; the classifiers saw far more false centres than real text has

    # 4. Reading: words and scripts. The gains are bounded, so that they tip close calls only.
    listed_word: float = 4.5  # for a common word of some length
    closing_bracket: float = 2  # for one that pairs with the last open one
    stray_symbol: float = 7.5  # for a Greek symbol in or after a word; less than leaving a clear letter out
    odd_mix: float = 2  # for one between words, letters that no language has together, or foreign ones in a code

    # 4. Reading: the second stage.
    ink_depth: float = 0.42  # of the nearby contrast, by which ink is darker than its ground
    least_contrast: float = 0.65  # of the letters' contrast, that this is taken to be
    refit_stretch: float = 0.6  # of the letters' unusual width is put down to the pitch, and the rest to their face
    refit_level: float = 60  # the smoother's penalty on the slope of the letters' height
    sure_foreign: float = 0.9995  # as `sure_quick`, on a page that shows letters which English lacks
    probe_columns: float = 3  # of ink between two letters that neither covers, from which the classifiers look at it
    probe_margin: float = 0.3  # columns that a letter covers beyond its usual breadth
    probe_centre: float = 0.25  # a centre that the finder believes in this much,
    probe_doubt: float = 0.25  # and that the classifiers think this likely to lie between characters, is looked round
    least_probe: float = 0.25  # probability of a character from which one becomes a site
    least_option: float = 0.002  # probability below which an option is not judged again
    tile_reach: float = 0.6  # of a character's usual breadth, each side of its centre, is ink that it explains
    tile_slack: float = 1.5  # and this many columns more
    ink_toll: float = 0.12  # for each pixel of the strip's ink that no character explains
    plain_ground: float = 0.05  # unevenness of the ground, over the ink's contrast, that halves this
    settled_skipping: float = -1.5  # as `skipping`; the prior's scores are mostly negative, which favours leaving out
    blot_girth: float = 2.2  # times the usual stroke of its line, from which a letter may be a blot or a solid symbol
    blot_doubt: float = 0.3  # of its word's probability is then left

    # 4. Reading: which words stand.
    least_share: float = 0.5  # of its characters that the word filter must believe in
    smaller_print: float = 0.7  # of its height, below which a word under a stop is what that stop was read from

    # 6. Accounting for what was not read.
    looks_further: float = 1  # or 0, to pass over text that only colour shows, dim windows and reliefs
    whole_odds: float = 1  # that a word is whole, over those in the simulator, where far more letters are hidden
    unread_odds: float = 1.25  # of its being text, from which the user is told; simulated clutter is tamer than real
    hunch_odds: float = 0  # and from which a second reader is asked, whose answer is checked

    # 4. Reading: the contest of a crop. A reading's value is about its chance of being right.
    crop_upright: float = 4  # odds that a level crop is the right way up
    crop_promising: float = 1  # the scout's odds of text, below which a further attempt is not read
    long_crop: float = 7  # times as wide as high, from which the first attempt follows the band of its stems,
    band_fill: float = 0.82  # which is taken for this share of the capitals' height: more than an x-height
    contending: float = 0.03  # value from which a reading is settled,
    contending_share: float = 0.7  # if it has this share of the winner's too
    attempt_price: float = 0.019  # the rise in value that an attempt must promise, for each plain reading that it costs
    hope: float = 0.98  # of that price is waived while the winner has no value
    dearest_attempt: float = 0.15  # that price grows with a line's good words, but not so far that half of it is lost
    word_price: float = 0.12  # as `attempt_price`, for one word of a line,
    doubtful_word: float = 0.8  # whose probability must be below this
    shared_doubt: float = 0.4  # power of its line's mean probability that multiplies a word's

    # 5. Cutting.
    deepest_threshold: float = 0.35  # of a character's own depth that its threshold follows, even below its neighbours'


# What each of a Reader's efforts changes.
EFFORTS: dict[str, dict[str, float]] = {
    "fast": {
        # Less is taken for text.
        "finest_contrast": 2.2, "faintest_blob": 0.42, "regular_chain": 4,
        "patience": 8, "letter_like": 0.85, "regular_blob": 0.85, "hopeless": 0,
        "least_odds": 3.5, "sieve_odds": -2, "odds_by_text": -2, "chain_odds": -1.5,
        "seed_odds": -1, "looks_further": 0,
        # A line is seldom read again.
        "retry_price": 0.1,
        # The first classifier to be fairly sure is believed, and its unlikely options are not weighed.
        "standing_word": 0.05, "sure_in_a_line": 0.5, "sure_quick": 0.8,
        "probe_columns": 99, "probe_centre": 1, "beam_depth": 4, "unlikely": 4.5,
        "sure_share": 0.2, "regroup_doubt": 0.5,
        # A crop is read again only where its course is likely wrong.
        "attempt_price": 0.055, "hope": 0, "doubtful_word": 0,
    },
    "normal": {},
    "best": {
        # All three classifiers see any letter that is in doubt, on a track that fits closely.
        "sure_quick": 0.995, "sure_in_a_line": 0.995, "sure_deep": 0.99, "faintest_centre": 0.03, "beam_depth": 10,
        "deep_share": 0.6, "retry_price": 0.003,
        # A crop is read again for a small hope.
        "attempt_price": 0.001, "word_price": 0.003, "doubtful_word": 0.95, "contending_share": 0.3,
    },
}  # fmt: skip
# A second reader may read what we cannot, and costs far more than a seed does.
SECOND_READER_CHANGES: dict[str, float] = {"chain_odds": -5, "seed_odds": -4}
# A classifier of model format 1 has no second stage behind it, and was fitted to tracks whose heights were not evened.
# The word filter never saw its readings, and would drop good ones.
FIRST_FORMAT_CHANGES = {
    "strip_margin": 14, "casing_weight": 0.5, "height_level": 0, "height_stiffness": 0, "least_share": 0.3,
}  # fmt: skip
FIRST_FORMAT_PRICE = 0.25  # of `attempt_price`, since there is no second stage to pay for or to lean on
