//! How the types that a proof holds are serialised.

/// Declares a part of the stored format.
macro_rules! stored {
    ($($item:item)*) => {$(
        #[derive(Clone, Debug, PartialEq, Eq)]
        #[cfg_attr(
            feature = "serde",
            derive(serde::Serialize, serde::Deserialize),
            serde(deny_unknown_fields, rename_all = "snake_case")
        )]
        $item
    )*};
}
pub(crate) use stored;
