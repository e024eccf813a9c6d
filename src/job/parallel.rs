//! Work spread over the host's cores, with the results in order.

use rayon_core::ThreadPoolBuilder;

/// `in_turn` asks for one item at a time. A host that has no thread to spare gets that too.
pub(super) fn map<T: Sync, R: Send>(
    items: &[T],
    in_turn: bool,
    work: impl Fn(usize, &T) -> R + Sync,
) -> Vec<R> {
    let pool = (!in_turn && items.len() > 1).then(|| ThreadPoolBuilder::new().build());
    let Some(Ok(pool)) = pool else {
        return items.iter().enumerate().map(|(index, item)| work(index, item)).collect();
    };
    let mut results: Vec<_> = items.iter().map(|_| None).collect();
    let work = &work;
    pool.scope_fifo(|scope| {
        for (index, (item, result)) in items.iter().zip(&mut results).enumerate() {
            scope.spawn_fifo(move |_| *result = Some(work(index, item)));
        }
    });
    results.into_iter().flatten().collect()
}
