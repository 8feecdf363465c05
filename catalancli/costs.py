"""The fitted constants of every estimate. No digit depends on them.

The code of each method counts its operations, and these say what one of them takes.
"""

# Seconds on one core of a 2 GHz Xeon. `scripts/refit_costs.py` rewrites this block.
SHORT_PRODUCT = 1e-6  # a call that multiplies two integers
PRODUCT_BIT = 1.5e-10  # a bit of each factor, for each doubling of their length
BALL_PRODUCT = 1e-5  # what a ball's radius adds to a product
CHUNK = 4e-4  # planning a chunk of a series, and folding it in
SERIES_BIT = 22e-9  # a bit of a chunk's Q, before common factors are removed
SERIES_BIT_GROWTH = 0.27e-9  # the same, for the square of the chunk's doublings past 2^17 bits
PAIRING = 2e-4  # deriving the series of a pair of residues
POWER_TERM = 5e-6  # a term of a power series
POWER_TERM_BIT = 2e-10
RESIDUE = 5e-6  # finding a residue's weight, and adding its term
SQUARE = 4e-7  # a term of a Bernoulli number
DIVISOR_SUM = 4e-6
SUMMATION_STEP = 2.7e-7  # a short division of Euler–Maclaurin summation
SUMMATION_BIT = 1.2e-10
DIFFERENCE = 6e-8  # adding a finite difference along a row of a table
DIFFERENCE_BIT = 2e-11
BUTTERFLY = 5e-7  # a step of a table's Fourier transform, without its products
UNIT = 1.5e-6  # placing a unit in that transform
ROW = 3e-6  # spelling a row of a table
ROW_CHECK = 2e-5  # comparing it with a second run
CHOICE = 1e-3  # choosing the method for a discriminant
THETA_STRETCH = 1.5e-4  # starting the Taylor models of a stretch
THETA_COEFFICIENT = 1.6e-6  # a coefficient of those models
THETA_MODEL_COEFFICIENT = 0.7e-6  # the same, for each Gaussian and each part of χ
THETA_MOMENT = 5e-8  # a term of a prefix sum
THETA_REAL_VALUE = 3e-7  # a value of χ
THETA_COMPLEX_VALUE = 4e-6
DISCRETE_LOGARITHM = 1e-6  # an entry of the table of χ's exponents
BABY_STEP = 1e-5
SHARED_THETA_ROW = 3e-4
SHARED_THETA_BIT = 5e-8  # a bit of a term, in Horner's rule
EXTRACTION_SQUARE = 4.5e-10  # a square modulo m² in one lane of the kernel
# End of the block.

# Seconds that do not follow the speed of a core.
START, CLUSTER_START, FLINT_IMPORT = 0.15, 1.5, 0.05

# Rough seconds, which only weight a progress bar or decide whether threads help.
OUTPUT_PLACE = 2e-9  # reading a place back, for a hash or for compressed digits
QUOTIENT = 1e-6  # a partial quotient, of which a decimal place proves about one
LATTICE_STEP = 3e-9  # LLL takes about values³·bits steps
SINGLE_TERMS = 5e-4  # `identify` tries the discriminants of one size, near 1,000; as √size beyond
SUM_LATTICE = 3e-5  # it reduces the lattice of a sum, for the square of its count of terms
SUM_TRIAL = 2e-4  # it tries one L-value against that lattice

# Shapes, from timing one thing at several sizes.
FURTHER_COORDINATE = 0.8  # what each order of a recurrence adds to the time of a series
MERGING_SHARE = 0.25  # of a series' time: the merges above its chunks
TREE_PATH_SHARE = 0.07  # the longest path through those, on a cluster
THETA_DOUBLING_BITS = 3000  # an operation on so many bits takes twice as long as a short one
THREAD_EFFICIENCY = 0.95  # n cores do shared work n^0.95 times as fast as one
MOST_CORES_WITHOUT_THE_KERNEL = 2  # the small blocks then hold the GIL
PLAIN_EXTRACTION = 20  # how much more than a product an extraction loses without the kernel
BITS_FOR_A_THREAD = 1 << 20  # a product keeps a core busy for each so many bits

# Bytes. `scripts/measure_memory.py` compares the estimates with real peaks.
PROCESS_BYTES, WORKER_BYTES = 35e6, 80e6
THREAD_BYTES = 5e6  # the kernel's scratch for short products, and what malloc keeps
BUSY_THREADS = 17  # times the root of a job's seconds: the most that hold memory at once
TYPICAL_STEP = (0.4, 0), (0.07, 5e6)  # the lesser of (a share of the largest step, further bytes)
BYTES_FOR_A_SPARE_ONE = 2.1  # steps side by side leave gaps in the heaps and in the scratch
# The peak of a series as (numbers of the precision's length, further bytes), by how its longest
# merge multiplies: all products at once, or one at a time modulo three or four primes.
PEAK_OF_SHARED, PEAK_OF_THREE_PRIMES, PEAK_OF_FOUR_PRIMES = (27, 0), (8, 270e6), (14.5, 50e6)
CHUNK_NUMBERS = 18  # of a chunk's length: the halves, their transforms and the block
STORED_NUMBERS = 14  # in a checkpoint: the chunks in flight, and two merges
COORDINATE_BYTES = 4e6  # the kernel's tables for each order of a recurrence
ROW_BYTES, STORED_ROW_BYTES = 600, 100  # a table's row without its digits
SHARED_THETA_BYTES = 3e4  # its Taylor models, for each bit of the precision
THETA_VALUE_BYTES = 16  # an exponent of χ, in the table and in a segment
DIVISOR_SUM_BYTES, PRIME_ROOT_BYTES = 100, 20  # for each value of a row, and of all rows
UNIT_BYTES = 300  # a residue in a dictionary
