//! Every path of every kernel against plain loops, at each type's edge and with ε.

use fastrand::Rng;

use super::*;
use crate::{Matrix, Rational};

type PlainRows = Vec<Vec<Option<i128>>>;

/// Entries within `low..=high`, many of them at the very ends.
fn random(rng: &mut Rng, rows: usize, columns: usize, low: i128, high: i128) -> PlainRows {
    let absent = [0, 30, 95, 100][rng.usize(..4)];
    let mut entry = || {
        let value = [low, high, rng.i128(low..=high)][rng.usize(..3)];
        (rng.u8(..100) >= absent).then_some(value)
    };
    (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect()
}

fn block<T: Lane>(plain: &PlainRows) -> Block<T> {
    let mut block = Block::new(plain.len(), plain[0].len());
    for (row, entries) in plain.iter().enumerate() {
        for (cell, entry) in block.row_mut(row).iter_mut().zip(entries) {
            *cell = entry.map_or(T::EPSILON, T::narrow);
        }
    }
    block
}

fn products_agree<T: Lane>() {
    let (mut rng, limit) = (Rng::with_seed(1), T::WIDTH.limit());
    let small = (0..12).map(|_| (rng.usize(1..10), rng.usize(1..12), rng.usize(1..260)));
    // The fixed shapes cross the depth at which a panel is split and the size at which threads join.
    let shapes: Vec<_> = small.chain([(5, 1030, 9), (70, 40, 130)]).collect();
    for (rows, depth, columns) in shapes {
        let left = random(&mut rng, rows, depth, -limit, limit);
        let right = random(&mut rng, depth, columns, -limit, limit);
        let entry = |row: &Vec<Option<i128>>, column: usize| {
            row.iter().zip(&right).filter_map(|(a, b)| Some((*a)? + b[column]?)).max()
        };
        let expected: PlainRows = left
            .iter()
            .map(|row| (0..columns).map(|column| entry(row, column)).collect())
            .collect();
        let exact = |value: &Option<i128>| value.map(|value| Rational::new(value, 1).unwrap());
        let matrix = Matrix::from_rows(right.iter().map(|row| row.iter().map(exact))).unwrap();
        let dense = Isa::available().map(|isa| Operand::<T>::dense(isa, matrix.storage(), 1));
        for operand in dense.chain([Operand::sparse(matrix.storage(), 1)]) {
            let mut out = Block::new(rows, columns);
            operand.multiply(&block(&left), &mut out, || false);
            for (row, expected) in expected.iter().enumerate() {
                let found: Vec<_> = out.row(row).iter().map(|cell| cell.finite()).collect();
                assert_eq!(found[..columns], expected[..], "{rows}×{depth}×{columns}");
                assert!(found[columns..].iter().all(Option::is_none), "the padding must stay ε");
            }
        }
    }
}

fn passes_agree<T: Lane>() {
    let (mut rng, limit) = (Rng::with_seed(2), T::WIDTH.limit());
    for isa in Isa::available().flat_map(|isa| [isa; 20]) {
        let columns = rng.usize(1..80);
        let plain = random(&mut rng, 3, columns, -limit, 0);
        let mut rows = block::<T>(&plain);
        let pairs = || plain[0].iter().zip(&plain[1]);

        let latest = pairs().filter_map(|(a, b)| Some((*a)? + (*b)?)).max();
        passes::latest(isa, &rows, 0..1, rows.row(1), |_, found| {
            assert_eq!(found.finite(), latest)
        });

        let gap = passes::largest_gap(isa, rows.row(0), rows.row(1)).wide();
        assert_eq!(gap > limit, pairs().any(|(a, b)| a.is_some() && b.is_none()));
        assert!(pairs().filter_map(|(a, b)| Some((*a)? - (*b)?)).all(|one| one <= gap));

        let (mut caps, mut causes) =
            (vec![T::default(); rows.stride()], vec![T::default(); rows.stride()]);
        let ceiling = rng.i128(-limit..=0);
        passes::cap(
            isa,
            &rows,
            (0..3).map(|row| (row, T::narrow(ceiling))),
            &mut caps,
            &mut causes,
        );
        for column in 0..columns {
            let least =
                (0..3).filter_map(|row| Some((ceiling - plain[row][column]?, row as i128))).min();
            let expected = least.filter(|least| least.0 < 0).unwrap_or((0, 0));
            assert_eq!((caps[column].wide(), causes[column].wide()), expected);
        }

        let finite = || plain[2].iter().flatten().copied();
        assert_eq!(passes::range(isa, rows.row(2)), finite().min().zip(finite().max()));
        passes::lower(isa, rows.row_mut(2), T::narrow(-7));
        let lowered = plain[2].iter().map(|entry| entry.map_or(T::EPSILON, |x| T::narrow(x + 7)));
        assert!(lowered.eq(rows.row(2)[..columns].iter().copied()));
    }
}

#[test]
fn every_product_agrees_with_the_naive_one() {
    products_agree::<i16>();
    products_agree::<i32>();
    products_agree::<i64>();
    products_agree::<i128>();
}

#[test]
fn every_pass_agrees_with_a_plain_loop() {
    passes_agree::<i16>();
    passes_agree::<i32>();
    passes_agree::<i64>();
    passes_agree::<i128>();
}

#[test]
fn row_passes_keep_their_order_on_one_thread_and_on_many() {
    for (rows, columns) in [(3, 5), (600, 501)] {
        let mut block = Block::<i32>::new(rows, columns);
        block.change_rows(|(row, cells)| cells[..columns].fill(row as i32));
        assert!((0..rows).all(|row| block.row(row)[columns - 1] == row as i32));
        assert!(block.map_rows(|cells| cells[0]).into_iter().eq(0..rows as i32));
        assert!(!passes::has_epsilon(&block), "the padding does not count");
        block.row_mut(rows - 1)[columns - 1] = i32::EPSILON;
        assert!(passes::has_epsilon(&block));
    }
}

#[test]
fn pruning_leaves_products_as_they_are() {
    let (mut rng, size, mut pruned) = (Rng::with_seed(3), 300, 0);
    let limit = Width::I32.limit();
    let mut entry = || (rng.u8(..10) > 0).then(|| rng.i64(-limit as i64..=limit as i64));
    let rows: Vec<Vec<_>> = (0..size).map(|_| (0..size).map(|_| entry()).collect()).collect();
    let matrix = Matrix::from_rows(rows).unwrap();
    let (mut pruning, whole) =
        (Pruning::<i32>::new(matrix.storage(), 1), Operand::new(matrix.storage(), 1));
    for nth in 0..60 {
        let spread = limit >> rng.u32(..14);
        let mut left: PlainRows = (0..rng.usize(1..40))
            .map(|_| (0..size).map(|_| Some([0, -spread][rng.usize(..2)])).collect())
            .collect();
        if nth % 4 == 0 {
            left[0][..size / 2].fill(None);
        }
        let (left, operand) = (block(&left), pruning.operand_for(&block(&left), spread));
        pruned += usize::from(!operand.is_dense());
        let [found, expected] = [operand, &whole].map(|operand| {
            let mut out = Block::new(left.rows(), size);
            operand.multiply_here(&left, &mut out);
            out.cells().iter().map(|cell| cell.finite()).collect::<Vec<_>>()
        });
        assert_eq!(found, expected);
    }
    assert!(pruned > 10, "only {pruned} products were pruned");
}
