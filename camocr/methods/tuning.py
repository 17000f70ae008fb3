"""Every tuned number of the default method. The kernels read them at run time, so trying one needs no rebuild:

    toolkit = Toolkit(tuning=Tuning(skipping=-2))
    records = fused.page(pixels, toolkit, recognise=True)

Odds are natural log odds, and scores are in nats. A column is one of the strip, where a character takes about 13 when
it is read and 9 when it is scouted. Merit is about 1 for each distinctive character that is surely right.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    # 1. Ink. Lower values find fainter text, and start more false leads.
    faintest_blob: float = 0.4  # the text filter's probability
    weakest_seed: float = 0.5  # summed over a chain's letters

    # 2. Lines: linking components into chains.
    link_reach: float = 48  # the longest link, in pixels of the blobs' level
    level_votes: float = 1.5  # photographs are more often level than not
    common_pull: float = 0.22  # of the photograph's angle on each blob's, against about 1 for its own votes
    across_loss: float = 0.6  # of its strength is lost by a chain across that angle, which may be a column of a table
    widest_link_gap: float = 1.3  # heights
    most_astray: float = 0.42  # heights by which a neighbour may lie off the line
    most_unequal: float = 2.1  # ratio of heights, as between a capital with a descender and a small letter
    least_blob_score: float = 0.25  # a blob adds to its chain's strength what it scores above this

    # 2. Lines: which seeds to try.
    usual_pitch: float = 0.75  # capital heights a character
    sure_style: float = 15  # votes, or two good lines, after which seeds unlike the text are passed over
    speck: float = 12  # pixels, below which a seed beside larger text is a fragment of it
    weak_seed: float = 1.2  # strength below which a seed of the other polarity is a gap in that text
    fresh_share: float = 0.3  # of a seed's blobs must lie where nothing was read or tried
    claim_doubt: float = 0.35  # mean doubt up to which a word claims its place
    claim_score: float = 1.5  # merit that its line needs for that
    hopeless: float = -0.5  # merit a character, below which a line is forgotten
    well_read: float = 0.6  # and above which its seed is not tried as a stack
    least_odds: float = 4  # the scout's, for small print to be read; larger text needs up to 2 less
    stack_sight: float = 0.6  # probability that each letter of a stack needs, having no neighbours to vouch for it

    # 2. Lines: following one.
    course_fit: float = 0.05  # heights; the stiffest curve that comes this close to the scout's fixes is taken
    course_anchor: float = 0.02  # weight of the old course, which is all that gives a lone character a direction
    most_resized: float = 0.35  # log of the step in height at which another line begins
    most_shifted: float = 0.3  # heights of a step up or down that does the same
    glance: float = 8  # columns beyond a track that the first look takes in
    short_stretch: float = 26  # and that the first extension does
    long_stretch: float = 80  # and later ones; longer is faster, but loses curves
    settled_error: float = 0.24  # a track that was no further off than this needs no second look
    smallest_height: float = 4.3  # pixels; tracks that shrink below it have met a fine texture
    odds_slack: float = 1.5  # forgiven for each height that a first look was off
    height_level: float = 10  # the smoother's penalties on the slope of a line's height
    height_stiffness: float = 3000  # and on its curvature
    low_weight: float = 0.2  # of a height below the curve: small letters pass for lower capitals, never the reverse
    most_raised: float = 0.35  # as a logarithm: from the x-height to the capitals'

    # 3 and 4. Flattening and reading: which way up, and in which polarity.
    clear_verdict: float = 5  # odds beyond which the other way is not read
    fair_merit: float = 0.7  # a character, above which even an unclear verdict stands
    poor_merit: float = 0.25  # and below which even a clear one is checked
    first_line_odds: float = 3  # of being upright, that a line has before any other was read
    first_line_merit: float = 0.85  # a character, which that line needs since it sets the way up for the rest
    turning_handicap: float = 0.4  # merit that the other way up must win by, for each unit of the verdict
    inverting_merit: float = 0.5  # a character, below which an unclear polarity is checked
    inverting_handicap: float = 0.2  # merit that the other polarity must win by

    # 4. Reading: the classifiers.
    strip_margin: float = 14  # columns read beyond each end of a track
    faintest_centre: float = 0.06  # the finder's probability; lower loses fewer letters and classifies more places
    sure_quick: float = 0.95  # the quick classifier's answer stands above this
    sure_in_a_line: float = 0.8  # or above this in a long line, where the language prior has more to go on
    deep_share: float = 0.75  # of the logits, where both classifiers are asked
    unlikely: float = 6.5  # classes this many nats below the best are left out
    fluency_weight: float = 0.4  # of the language prior in a character's merit

    # 4. Reading: the beam search.
    spelling_weight: float = 0.6  # below 1, since codes and names do not spell like the text that was counted
    casing_weight: float = 0.5
    beam_depth: float = 7  # paths this far behind the best are given up
    crowding: float = 0.8  # for each column by which two characters overlap
    far_apart: float = 34  # columns between centres beyond which there is a space, whatever the finder says
    boundary_gain: float = 2.5  # a boundary less likely than one over this counts against two characters
    boundary_weight: float = 0.7
    space_doubt: float = 0.1  # a space within this of certain, either way, is not left to the prior
    skipping: float = -3  # for leaving a site out; the classifiers saw far more false centres than real text has
    lone_fluency: float = -0.3  # of a single character, which spells nothing

    # 4. Reading: which words stand.
    needed_merit: float = 1.6  # of a line's best stretch, for it to count as text
    company_relief: float = 1.4  # less this among good lines
    large_relief: float = 0.9  # and this if it is large and upright, which clutter seldom is
    company_reach: float = 30  # heights within which a good line is company
    company_merit: float = 15  # of such lines, for the whole relief
    junk_cost: float = 0.3  # merit for each shape that is no character
    sure_text: float = 6  # the scout's odds at which a line stands unread, when only segmenting
    word_sure: float = 0.6  # mean confidence that a word needs
    word_relief: float = 0.25  # less this among good lines
    line_share: float = 0.1  # of its line's score in a word's rank
    repeats_share: float = 0.45  # of a long row's characters, above which it may be a grille or a halftone

    # 4. Reading: the search of a crop.
    crop_upright: float = 4  # odds that a level crop is the right way up
    crop_promising: float = 1  # the scout's odds of text, below which a further attempt is not read
    crop_nothing: float = -2  # the rating of an empty reading: a crop most likely holds something
    crop_fair: float = 0.4  # merit a character, or confidence
    # What a reading must have to end the search, and how much less it needs after each failed attempt.
    crop_sure: float = 0.9  # its weakest character's confidence
    crop_sure_step: float = 0.08
    crop_junk: float = 0.3
    crop_junk_step: float = 0.05
    crop_reach: float = 0.75  # the share of the crop that it spans
    crop_reach_step: float = 0.03
    stack_shape: float = 2  # a crop this many times as high as wide may hold letters under each other
    stack_merit: float = 0.8  # a character, below which that is tried

    # 5. Cutting.
    deepest_threshold: float = 0.35  # of a character's own depth that its threshold follows, even below its neighbours'
    uneven_cost: float = 0.6  # of each squared column between a piece's middle and its centre
    validity_weight: float = 0.3  # of the profiles' opinion of a cut
    moving_cost: float = 0.3  # of each squared column between a cut and the finder's boundary
    dotted_chance: float = 0.8  # that an l with a gap is an i
    half_step: float = 0.12  # capital heights half way from the x-line to the cap line
    top_noise: float = 0.035  # capital heights by which a letter's measured top strays
    classifier_share: float = 0.25  # of its odds between twins, since it sees no neighbours' tops as exactly
