//! Typed indices into a mesh, so that a vertex cannot be taken for an edge.

macro_rules! handle {
    ($(#[$doc:meta] $name:ident),*) => {$(
        #[$doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(pub u32);

        impl $name {
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    )*};
}

handle! {
    /// A vertex, numbered as in its file.
    Vertex,
    /// An unordered pair of vertices that some face joins.
    Edge,
    /// A polygon of three or more corners.
    Face,
    /// One vertex of one face. It also stands for the side of that face which starts there: a half-edge.
    Halfedge
}
