use minora_modular::{Circuit, Field, Rng, Schedule, SmallField};

use super::{FREE, Shape, naive_product, shape};
use crate::mul::Kernel;
use crate::terms::PASS_TERMS;
use crate::{Int, Poly, Summand};

/// One, two, three, four and many words; word-size, double-word and long coefficients.
const SHAPES: [Shape; 11] = [
    shape(1, 40, 30, 5),
    shape(2, 6, 25, 62),
    shape(3, 3, 40, 200),
    shape(3, 1 << 40, 6, 3),
    shape(16, 7, 12, 30),
    shape(30, 7, 12, 3),
    shape(45, 7, 9, 3),
    shape(60, 7, 9, 70),
    shape(64, 1, 9, 2),
    shape(900, 2, 5, 1),
    shape(5, 4, 150, 4),
];

#[test]
fn every_kernel_agrees_with_the_definition() {
    let mut rng = Rng::with_seed(1);
    for (shape, round) in SHAPES.into_iter().flat_map(|shape| (0..4).map(move |round| (shape, round))) {
        let other = if round == 0 { SHAPES[rng.usize(..SHAPES.len())] } else { shape };
        let [a, b, c, d] =
            [shape, other, Shape { terms: round + 1, ..shape }, shape].map(|shape| shape.draw(&mut rng));
        let expected = &naive_product(&a, &b) - &naive_product(&c, &d);
        for kernel in [None, Some(Kernel::Dense), Some(Kernel::Merge), Some(Kernel::Heap), Some(Kernel::Hash)]
        {
            let sum = |summands: &[Summand]| Poly::sum_by(summands, kernel, &FREE).unwrap();
            assert_eq!(
                sum(&[Summand::plus(&a, &b), Summand::minus(&c, &d)]),
                expected,
                "{shape:?} {kernel:?}"
            );
            assert!(sum(&[Summand::plus(&a, &b), Summand::minus(&b, &a)]).is_zero());
        }
    }
}

#[test]
fn long_products_split_into_windows_and_threads() {
    let mut rng = Rng::with_seed(2);
    let field = Field::random(&mut rng);
    let point: Vec<u64> = (0..4).map(|_| field.element(&mut rng)).collect();
    let (a, b) = (shape(4, 9, 60, 9).draw(&mut rng), shape(4, 20, 9000, 9).draw(&mut rng));
    let products = [Kernel::Dense, Kernel::Merge, Kernel::Heap, Kernel::Hash]
        .map(|kernel| Poly::sum_by(&[Summand::plus(&a, &b)], Some(kernel), &FREE).unwrap());
    assert!(products.iter().all(|product| *product == products[0]));
    let later = shape(2, 3, 12, 4).draw(&mut rng).renamed(|variable| variable + 2);
    let long = &products[0] * &later;
    assert_eq!(
        (long.divide(&later, &FREE), (&long + &Poly::one()).divide(&later, &FREE)),
        (Ok(Some(products[0].clone())), Ok(None))
    );
    assert_eq!(
        products[0].evaluate(&field, &point),
        field.mul(a.evaluate(&field, &point), b.evaluate(&field, &point))
    );
}

#[test]
fn exponents_widen_and_never_wrap() {
    let last = Poly::variable(63);
    let mut power = &last * &Poly::variable(62);
    for doublings in 1..60 {
        power = &power * &power;
        assert_eq!(power.degrees().collect::<Vec<_>>(), [(62, 1 << doublings), (63, 1 << doublings)]);
    }
}

#[test]
fn all_division_kernels_undo_products_and_refuse_remainders() {
    let mut rng = Rng::with_seed(3);
    for (shape, cells) in SHAPES.into_iter().flat_map(|shape| [(shape, 0), (shape, 1 << 20)]) {
        for terms in [1, 2, shape.terms] {
            let (a, b) = (shape.draw(&mut rng), Shape { terms, ..shape }.draw(&mut rng));
            let product = &a * &b;
            assert_eq!(product.divide_by(&b, cells, &FREE), Ok(Some(a.clone())));
            if b.len() > 1 {
                assert_eq!((&product + &Poly::one()).divide_by(&b, cells, &FREE), Ok(None));
                assert_eq!(product.divide_by(&b.scaled(&Int::from(1_000_003)), cells, &FREE), Ok(None));
            }
        }
    }
}

#[test]
fn a_quotient_may_have_far_larger_coefficients_than_the_dividend() {
    let x = Poly::variable(0);
    let dividend = (&x.pow(30, &FREE).unwrap() - &Poly::one()).pow(40, &FREE).unwrap();
    let divisor = (&x - &Poly::one()).pow(40, &FREE).unwrap();
    let quotient = dividend.div_exact(&divisor, &FREE).unwrap();
    assert!(dividend.height() < 64 && quotient.height() > 150);
    assert_eq!(&quotient * &divisor, dividend);
}

#[test]
fn values_agree_between_terms_digits_circuits_and_substitution() {
    let mut rng = Rng::with_seed(4);
    let small = SmallField::random(&mut rng);
    let field = small.widened();
    for shape in SHAPES.into_iter().filter(|shape| shape.degree < 100) {
        let poly = shape.draw(&mut rng);
        let point: Vec<u64> = (0..shape.variables).map(|_| field.element(&mut rng)).collect();
        let expected = poly.terms().fold(0, |sum, (monomial, c)| {
            field.add(
                sum,
                monomial.fold(field.reduce(c), |term, (v, e)| field.mul(term, field.pow(point[v], e))),
            )
        });
        assert_eq!(poly.evaluate(&field, &point), expected);
        let square = &poly * &poly;
        assert_eq!(square.evaluate(&field, &point), field.mul(expected, expected));
        assert_eq!(
            square.terms().map(|(monomial, _)| monomial.map(|power| power.1).sum()).max(),
            Some(square.total_degree())
        );
        let mut circuit = Circuit::new(shape.variables);
        let inputs: Vec<_> = (0..shape.variables).map(|v| circuit.input(v)).collect();
        let wire = poly.record(&mut circuit, &|v| inputs[v]);
        let coordinates: Vec<Vec<u32>> = point.iter().map(|&x| vec![x as u32]).collect();
        assert_eq!(Schedule::new(&circuit, &[wire]).run(&small, &coordinates, 1).values, [[expected as u32]]);
        let degree = poly.degree(0) + 1;
        let substituted =
            poly.substitute(0, [&Poly::constant((3 * point[0]).into()), &3.into()], degree, &FREE).unwrap();
        assert_eq!(substituted.evaluate(&field, &point), field.mul(expected, field.pow(3, degree)));
        assert_eq!(Poly::from_coefficients(0, &poly.coefficients_in(0)), poly);
    }
}

#[test]
fn a_division_runs_across_windows_with_narrow_and_wide_coefficients() {
    let mut rng = Rng::with_seed(8);
    for (bits, cells) in [4, 40, 58, 62].into_iter().flat_map(|bits| [(bits, 0), (bits, 1 << 20)]) {
        let mut draw = || {
            let term = |_| {
                let powers = [0, 1, 2].map(|variable| (variable, rng.u64(1..30)));
                Poly::term(rng.i64(-(1 << bits)..1 << bits).into(), &powers)
            };
            (0..150).map(term).fold(Poly::one(), |sum, term| &sum + &term)
        };
        let (a, b) = (draw(), draw());
        assert_eq!((&a * &b).divide_by(&b, cells, &FREE), Ok(Some(a.clone())));
        assert_eq!((&(&a * &b) + &Poly::variable(1)).divide_by(&b, cells, &FREE), Ok(None));
    }
}

#[test]
fn a_sparse_division_finds_the_terms_that_cancel_in_the_dividend() {
    let (x, rest) = (Poly::variable(1), shape(4, 30, 400, 8).draw(&mut Rng::with_seed(9)));
    let power = |base: &Poly, exponent| base.pow(exponent, &FREE).unwrap();
    let (dividend, divisor) = (power(&(&power(&x, 40) - &Poly::one()), 12), power(&(&x - &Poly::one()), 12));
    let dividend = &dividend * &rest;
    assert_eq!(&dividend.divide_by(&divisor, 0, &FREE).unwrap().unwrap() * &divisor, dividend);
}

#[test]
fn passes_over_a_long_polynomial_agree_with_its_factors() {
    let mut rng = Rng::with_seed(10);
    let field = Field::random(&mut rng);
    let point: Vec<u64> = (0..41).map(|_| field.element(&mut rng)).collect();
    let [a, b] = [(); 2].map(|()| shape(20, 3, 300, 20).draw(&mut rng));
    // The term needs wider fields and more words, so the product is packed anew.
    let term = Poly::term((-6).into(), &[(3, 500), (40, 1)]);
    let long = &(&a * &b) * &term;
    assert!(long.len() > 2 * PASS_TERMS);
    let value = |poly: &Poly| poly.evaluate(&field, &point);
    assert_eq!(value(&long), field.mul(field.mul(value(&a), value(&b)), value(&term)));
    assert_eq!(long.total_degree(), a.total_degree() + b.total_degree() + 501);
    assert!((0..41).all(|v| long.degree(v) == a.degree(v) + b.degree(v) + term.degree(v)));
    assert_eq!(Some(long.height()), long.coefficients().iter().map(Int::bits).max());
    assert_eq!(long.without_content(), &a.without_content() * &b.without_content());
}

#[test]
fn a_few_variables_among_many_compute_as_the_first_ones_do() {
    let mut rng = Rng::with_seed(7);
    let field = Field::random(&mut rng);
    for shape in [shape(3, 3, 6, 4), shape(12, 2, 5, 4), shape(200, 1, 4, 70)].repeat(4) {
        let [a, b, c] = [(); 3].map(|()| shape.draw(&mut rng));
        let far = |variable: usize| 300 + 100 * variable + variable % 7;
        let spread = |poly: &Poly| poly.renamed(far);
        let (near_ones, far_ones) =
            ([&a * &b, &a * &c], [&spread(&a) * &spread(&b), &spread(&a) * &spread(&c)]);
        assert!(far_ones[0].packing().words <= 4);
        assert_eq!(near_ones.each_ref().map(spread), far_ones);
        assert_eq!(b.cmp(&c), spread(&b).cmp(&spread(&c)));
        assert_eq!(spread(&(&b - &c)), &spread(&b) - &spread(&c));
        assert_eq!(far_ones[0].divide(&spread(&b), &FREE).unwrap(), Some(spread(&a)));
        assert_eq!(spread(&near_ones[0].derivative(2)), far_ones[0].derivative(far(2)));
        let [near_gcd, far_gcd] = [&near_ones, &far_ones].map(|[x, y]| x.gcd(y, &FREE).unwrap().gcd);
        assert_eq!(spread(&near_gcd), far_gcd);
        let point: Vec<u64> = (0..far(shape.variables)).map(|_| field.element(&mut rng)).collect();
        let near_point: Vec<u64> = (0..shape.variables).map(|variable| point[far(variable)]).collect();
        assert_eq!(near_ones[0].evaluate(&field, &near_point), far_ones[0].evaluate(&field, &point));
    }
}
