//! What is known of the languages' own functions and their usual libraries. Any other function may
//! do anything with what it is given.

/// Modules whose functions do what their names say here, and that define no `e` or `eps` of a user's.
pub(super) const MODULES: &[&str] = &[
    "numpy",
    "math",
    "scipy",
    "sympy",
    "torch",
    "jax",
    "cupy",
    "fractions",
    "decimal",
    "copy",
    "pprint",
    "matplotlib",
    "pylab",
    "itertools",
    "typing",
    "json",
    "pandas",
    "DelimitedFiles",
    "LinearAlgebra",
    "SparseArrays",
    "Printf",
    "Test",
    "Random",
    "Statistics",
    "Plots",
    "MaxPlus",
    "TropicalNumbers",
    "TropicalGEMM",
];

/// Calls and element types that keep a matrix's entries.
pub(super) const WRAPPERS: &[&str] = &[
    "array",
    "asarray",
    "matrix",
    "Matrix",
    "mat",
    "tensor",
    "double",
    "float",
    "Float64",
    "Float32",
    "Any",
    "Rational",
    "MP",
    "MaxPlus",
    "maxplus",
    "#",
    "Tropical",
    "TropicalF64",
    "TropicalF32",
    "TropicalMaxPlus",
    "TropicalMaxPlusF64",
];

/// Types that hold any entry, and types that hold only whole numbers.
pub(super) const REAL_TYPES: &[&str] =
    &["float", "float64", "float32", "float_", "double", "longdouble", "object", "QQ", "RR", "RDF"];
pub(super) const WHOLE_TYPES: &[&str] = &["int", "int64", "int_", "Int", "Int64", "ZZ"];

/// Functions that only read all their arguments, and keep none.
const READ_ALL: &[&str] = &[
    "print",
    "println",
    "printf",
    "display",
    "show",
    "pprint",
    "str",
    "repr",
    "string",
    "len",
    "length",
    "type",
    "typeof",
    "eltype",
    "isinstance",
    "range",
    "where",
    "allclose",
    "isclose",
    "isapprox",
    "array_equal",
    "savetxt",
    "writedlm",
    "dump",
    "dumps",
    "save",
    "imshow",
    "matshow",
    "plot",
    "heatmap",
    "kron",
];
/// Functions that only read their first two arguments. NumPy writes its result into a third.
const READ_TWO: &[&str] =
    &["dot", "matmul", "maximum", "minimum", "add", "subtract", "outer", "matrix_power"];
const READ_FIRST: &[&str] = &[
    "array",
    "copy",
    "deepcopy",
    "shape",
    "size",
    "ndim",
    "ndims",
    "axes",
    "amax",
    "amin",
    "sum",
    "mean",
    "any",
    "all",
    "abs",
    "round",
    "argmax",
    "argmin",
    "isinf",
    "isneginf",
    "isfinite",
    "isnan",
    "unique",
    "trace",
    "tr",
    "det",
    "inv",
    "eig",
    "eigen",
    "eigvals",
    "zeros_like",
    "ones_like",
    "full_like",
    "hstack",
    "vstack",
    "concatenate",
    "tile",
    "tensor",
    "Matrix",
    "sparse",
    "MP",
    "Tropical",
    "star",
    "plus",
    "mpeigen",
    "howard",
    "semihoward",
];
/// Functions that change nothing, but whose result may share its argument's entries.
const VIEWS: &[&str] = &[
    "asarray",
    "asmatrix",
    "DataFrame",
    "matrix",
    "mat",
    "transpose",
    "adjoint",
    "diag",
    "diagonal",
    "ravel",
    "reshape",
    "list",
    "tuple",
    "sorted",
    "reversed",
    "enumerate",
    "zip",
    "eachrow",
    "eachcol",
];

pub(super) const READING_METHODS: &[&str] = &[
    "copy", "tolist", "astype", "flatten", "item", "max", "min", "sum", "mean", "any", "all",
    "argmax", "argmin", "trace", "round", "dot", "index", "count", "nrows", "ncols", "to_csv",
    "to_excel",
];
/// Methods of any other object that only read their first argument.
pub(super) const READ_BY_METHOD: &[&str] = &["join", "write", "dot", "imshow", "matshow"];
pub(super) const VIEWING_METHODS: &[&str] = &["T", "transpose", "diagonal", "reshape", "ravel"];
pub(super) const FACTS: &[&str] = &["shape", "size", "ndim", "dtype"];

/// Operators that make a new value, with or without a dot before them.
pub(super) const OPERATORS: &[&str] = &[
    "+", "-", "*", "/", "//", "\\", "%", "**", "^", "@", "⊗", "⊕", "==", "!=", "<", ">", "<=",
    ">=", "≈", "is",
];

pub(super) enum Effect {
    Reads,
    Views,
    /// Python's `max` and `min`, which return one of the things that they are given.
    Picks,
}

/// What a well-known function does with its argument at `position`.
pub(super) fn effect(function: &str, position: usize, is_bare: bool) -> Option<Effect> {
    match function {
        "max" | "min" if is_bare => Some(Effect::Picks),
        "max" | "min" if position == 0 => Some(Effect::Reads),
        _ if READ_ALL.contains(&function) => Some(Effect::Reads),
        _ if position < 2 && READ_TWO.contains(&function) => Some(Effect::Reads),
        _ if position == 0 && READ_FIRST.contains(&function) => Some(Effect::Reads),
        _ => VIEWS.contains(&function).then_some(Effect::Views),
    }
}

/// Calls that run text as code, or reach variables by their names.
pub(super) const EVALUATORS: &[&str] = &[
    "eval",
    "evalc",
    "evalin",
    "assignin",
    "exec",
    "execfile",
    "execstr",
    "evstr",
    "include",
    "include_string",
    "globals",
    "locals",
    "vars",
    "setattr",
    "setglobal!",
    "__main__",
    "_getframe",
    "currentframe",
];
/// Commands that define whatever variables another file holds.
pub(super) const LOADERS: &[&str] =
    &["load", "run", "source", "store", "uiload", "uiimport", "keyboard", "loadmatfile"];
/// Words that stand alone in MATLAB, and are not the name of another script.
pub(super) const COMMANDS: &[&str] = &[
    "clc",
    "clf",
    "cla",
    "clear",
    "clearvars",
    "close",
    "format",
    "figure",
    "hold",
    "grid",
    "tic",
    "toc",
    "pause",
    "drawnow",
    "nexttile",
    "shg",
    "snapnow",
    "colorbar",
    "legend",
    "who",
    "whos",
    "ans",
    "return",
    "break",
    "continue",
    "else",
    "otherwise",
    "try",
    "catch",
    "do",
    "exit",
    "quit",
];
