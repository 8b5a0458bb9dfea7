//! The algebra against its definitions on scalars, and against its laws.

use std::sync::Arc;

use fastrand::Rng;

use crate::{Control, Error, Matrix, MatrixBuilder, Rational, Scalar, Vector};

fn random(rng: &mut Rng, rows: usize, columns: usize) -> Matrix {
    let reach = [9, 5_461, 5_462, 400_000_000, 1 << 61, 1 << 100][rng.usize(..6)];
    let (absent, denominator) = ([0, 50, 97][rng.usize(..3)], [1, 1, 3, 10][rng.usize(..4)]);
    let mut entry = || {
        let value = Rational::new(rng.i128(-reach..=reach), denominator).unwrap();
        (rng.u8(..100) >= absent).then_some(value)
    };
    let entries: Vec<Vec<_>> = (0..rows).map(|_| (0..columns).map(|_| entry()).collect()).collect();
    let matrix = Matrix::from_rows(entries.clone()).unwrap();
    assert!((0..rows).all(|i| (0..columns).all(|j| matrix.get(i, j) == entries[i][j].into())));
    matrix
}

fn naive_product(a: &Matrix, b: &Matrix) -> Matrix {
    let entry = |i, j| (0..a.columns()).map(|k| a.get(i, k).otimes(b.get(k, j)).unwrap()).max();
    let rows = (0..a.rows()).map(|i| (0..b.columns()).map(move |j| entry(i, j).unwrap()));
    Matrix::from_rows(rows).unwrap()
}

#[test]
fn the_product_is_the_naive_one() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..120 {
        let (rows, depth, columns) = (rng.usize(1..40), rng.usize(1..12), rng.usize(1..20));
        let (a, b) = (random(&mut rng, rows, depth), random(&mut rng, depth, columns));
        let (product, expected) = (a.otimes(&b).unwrap(), naive_product(&a, &b));
        assert_eq!(product, expected);
        assert_eq!(product.finite_entries(), expected.finite_entries());
    }
}

#[test]
fn the_laws_hold() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..60 {
        let n = rng.usize(1..7);
        let [a, b, c] = [(); 3].map(|()| random(&mut rng, n, n));
        let (ab, ac) = (a.otimes(&b).unwrap(), a.otimes(&c).unwrap());
        assert_eq!(ab.otimes(&c), a.otimes(&b.otimes(&c).unwrap()));
        assert_eq!(ab.oplus(&ac), a.otimes(&b.oplus(&c).unwrap()));
        assert_eq!(ab.transpose(), b.transpose().unwrap().otimes(&a.transpose().unwrap()));
        let exponent = rng.u64(..9);
        let repeated =
            (0..exponent).fold(Matrix::identity(n).unwrap(), |p, _| naive_product(&p, &a));
        assert_eq!(a.power(exponent).unwrap(), repeated);
        let column = |matrix: &Matrix| (0..n).map(|row| matrix.get(row, 0)).collect::<Vector>();
        assert_eq!(a.apply(&column(&b)).unwrap(), column(&ab));
    }
}

#[test]
fn a_product_on_several_threads_is_the_sum_of_its_rows() {
    let mut rng = Rng::with_seed(5);
    let mut square = || {
        (0..160).map(|_| (0..160).map(|_| rng.i64(..) >> 8).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let (a, b) = (square(), square());
    let product = Matrix::from_rows(a.clone())
        .unwrap()
        .otimes(&Matrix::from_rows(b.clone()).unwrap())
        .unwrap();
    for (i, j) in (0..160).flat_map(|i| [(i, i), (i, 159 - i)]) {
        let expected = (0..160).map(|k| a[i][k] + b[k][j]).max();
        assert_eq!(product.get(i, j), expected.into());
    }
}

#[test]
fn the_star_holds_heaviest_paths_or_names_a_positive_cycle() {
    let a =
        Matrix::from_rows([[None, Some(4), None], [Some(-5), None, Some(1)], [None, None, None]]);
    let star = [[Some(0), Some(4), Some(5)], [Some(-5), Some(0), Some(1)], [None, None, Some(0)]];
    assert_eq!(a.unwrap().star(), Matrix::from_rows(star));
    let growing = Matrix::from_rows([[None, Some(4)], [Some(-3), None]]).unwrap();
    assert_eq!(growing.star(), Err(Error::PositiveCycle(0)));
}

#[test]
fn powers_widen_and_then_refuse() {
    let a = Matrix::from_rows([[1_000_000_000]]).unwrap();
    let expected = Rational::new(10_i128.pow(27), 1).unwrap();
    let huge = a.power(10_u64.pow(18)).unwrap();
    assert_eq!(huge.get(0, 0), expected.into());
    assert_eq!(huge.power(10_u64.pow(18)), Err(Error::OutOfRange));
}

#[test]
fn a_refused_row_leaves_the_builder_as_it_was() {
    let mut builder = MatrixBuilder::new(2);
    builder.push_row([1, 2]).unwrap();
    assert_eq!(builder.push_row([1]), Err(Error::RaggedRow { row: 1, expected: 2, found: 1 }));
    let too_large = Scalar::from(Rational::new(i128::MAX, 1).unwrap());
    assert_eq!(builder.push_row([too_large; 2]), Err(Error::OutOfRange));
    assert_eq!(builder.finish(), Matrix::from_rows([[1, 2]]).unwrap());
}

#[test]
fn a_product_heeds_its_control() {
    let cancelled = Control::default().with_cancel_flag(Arc::new(true.into()));
    let full = |side| Matrix::from_rows(vec![vec![Some(1); side]; side]).unwrap();
    // Row by row, dense on one thread, and dense on several.
    for matrix in [Matrix::identity(100).unwrap(), full(4), full(400)] {
        assert_eq!(matrix.otimes_within(&matrix, Some(&cancelled)), Err(Error::Interrupted));
        assert_eq!(matrix.otimes_within(&matrix, Some(&Control::default())), matrix.power(2));
    }
}
