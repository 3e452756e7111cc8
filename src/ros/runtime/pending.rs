//! r2r's futures, asked from a node's own loop.

use futures::FutureExt;
use futures::future::LocalBoxFuture;

/// An answer that is yet to come.
pub(crate) struct Pending<T>(Option<LocalBoxFuture<'static, T>>);

impl<T> Pending<T> {
    pub(crate) fn new(future: impl Future<Output = T> + 'static) -> Self {
        Self(Some(future.boxed_local()))
    }

    /// The answer, once.
    pub(crate) fn take(&mut self) -> Option<T> {
        let answer = self.0.as_mut()?.now_or_never()?;
        self.0 = None;
        Some(answer)
    }
}
