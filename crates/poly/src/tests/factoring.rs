use minora_modular::Rng;

use super::{FREE, shape};
use crate::{Effort, Factoring, Factorization, Int, Poly};

fn factor(poly: &Poly, work: u64) -> Factorization {
    let found = Factoring::new(Effort { base: work, per_term: 0 }).factor(poly, &FREE).unwrap();
    let powers = found.factors.iter().map(|(factor, e)| factor.poly.pow(*e, &FREE).unwrap());
    assert_eq!(&Poly::product(powers, &FREE).unwrap().scaled(&found.unit), poly);
    found
}

fn univariate(coefficients: &[i64]) -> Poly {
    Poly::from_terms(coefficients.iter().map(|&c| c.into()).collect(), |k| [(0, k as u64)])
}

#[test]
fn random_products_factor_back_into_their_factors() {
    let mut rng = Rng::with_seed(1);
    for round in 0..150 {
        let shape =
            [shape(1, 5, 5, 70), shape(2, 2, 5, 4), shape(3, 2, 4, 3), shape(5, 1, 4, 2), shape(2, 6, 3, 1)]
                [round % 5];
        // Eisenstein's criterion at 3 makes x^k + 3 (1 + 3 r) irreducible when r has a lower degree in x.
        let mut irreducible = || {
            let (rest, variable) = (shape.draw(&mut rng), rng.usize(..shape.variables));
            let top = Poly::term(
                rng.choice([1, 2, 5]).map(Int::from).unwrap(),
                &[(variable, rest.degree(variable) + 1)],
            );
            (&top + &(&rest.scaled(&9.into()) + &3.into())).primitive()
        };
        let mut planted: Vec<(Poly, u64)> =
            (0..1 + round % 3).map(|k| (irreducible(), 1 + (round + k) as u64 % 4 / 3)).collect();
        planted.sort();
        let product =
            Poly::product(planted.iter().map(|(poly, e)| poly.pow(*e, &FREE).unwrap()), &FREE).unwrap();
        let found = factor(&product.scaled(&(-6).into()), u64::MAX / 2);
        let parts = planted
            .iter()
            .flat_map(|(poly, e)| vec![factor(poly, u64::MAX / 2); *e as usize])
            .collect::<Vec<_>>();
        assert!(found.is_complete() && parts.iter().all(|part| part.factors.len() == 1));
        assert_eq!(found.factors, Factorization::product(parts).factors);
    }
}

#[test]
fn polynomials_that_split_modulo_every_prime_stay_whole() {
    let swinnerton_dyer = univariate(&[576, 0, -960, 0, 352, 0, -40, 0, 1]);
    let found = factor(&(&swinnerton_dyer * &univariate(&[1, 0, 0, 0, 1])), 1 << 40);
    assert!(found.is_complete());
    assert_eq!(found.factors.iter().map(|(factor, _)| factor.poly.degree(0)).collect::<Vec<_>>(), [4, 8]);
    let mut cyclotomic = vec![0; 61];
    (cyclotomic[0], cyclotomic[60]) = (-1, 1);
    assert_eq!(factor(&univariate(&cyclotomic), 1 << 40).factors.len(), 12);
}

#[test]
fn factors_with_polynomial_leading_coefficients_are_found() {
    let [x, y, z] = [0, 1, 2].map(Poly::variable);
    let a = &(&(&(&x * &x) * &(&y + &z)) + &(&(&y * &y) * &(&z * &z))) + &Poly::one();
    let b = &(&(&(&x * &y) * &(&x * &y)) - &(&(&z * &z) * &(&x + &y))) + &7.into();
    let found = factor(&(&a * &b), 1 << 40);
    assert_eq!(found.factors.into_iter().map(|(factor, _)| factor.poly).collect::<Vec<_>>(), [b, a]);
}

#[test]
fn past_the_work_limit_a_factor_is_left_whole_and_says_so() {
    let poly = &univariate(&[0, 2, 0, 0, 2]) * &univariate(&[1, 3, 1]);
    let found = factor(&poly, 10);
    assert!(!found.is_complete());
    assert_eq!((found.unit, found.factors.len()), (2.into(), 2));
    assert_eq!(factor(&poly, 1 << 30).factors.len(), 4);
}

#[test]
fn products_of_differences_split_and_near_misses_do_not() {
    let pairs = (0..6).flat_map(|i| (i + 1..6).map(move |j| (Poly::variable(i), Poly::variable(j))));
    let differences = pairs.map(|(a, b)| &a - &b).chain(vec![&Poly::variable(1) + &Poly::variable(4); 2]);
    let product = Poly::product(differences, &FREE).unwrap();
    let found = factor(&product, 2_000_000);
    assert!(found.is_complete() && found.factors.len() == 16);
    // The same images modulo the built-in prime, but another polynomial.
    let bump = Poly::term(i64::from(crate::images::IMAGE_FIELD.prime()).into(), &[(0, 1), (5, 1)]);
    assert!(factor(&(&product + &bump), 2_000_000).factors.len() < 3);
}
