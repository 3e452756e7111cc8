//! A list for each of many owners, in one allocation.

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Lists<T> {
    first: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self::new(0, Vec::new())
    }
}

impl<T> Lists<T> {
    /// Each owner's items keep their order.
    pub fn new(owners: usize, mut owned: Vec<(u32, T)>) -> Self {
        owned.sort_by_key(|(owner, _)| *owner);
        let mut first = vec![0; owners + 1];
        for (owner, _) in &owned {
            first[*owner as usize + 1] += 1;
        }
        for owner in 0..owners {
            first[owner + 1] += first[owner];
        }
        Self { first, items: owned.into_iter().map(|(_, item)| item).collect() }
    }

    #[inline]
    pub fn of(&self, owner: u32) -> &[T] {
        &self.items[self.first[owner as usize] as usize..self.first[owner as usize + 1] as usize]
    }
}
