//! The op-amps that LTspice brings with it.

use minora_poly::Fraction;
use minora_source::Result;

use super::{Flattener, Line};
use crate::netlist::{Word, shortest_decimal};
use crate::part::{Control, GROUND, Kind, Node};

/// The parameters of the universal op-amp that only bound large signals, or are about noise.
const HARMLESS: &str = "slew ilimit rail vos en enk in ink incm incmk phimargin phi_margin";

impl Flattener<'_, '_> {
    /// Whether a name is that of a level of the universal op-amp.
    pub(super) fn is_universal(name: &Word) -> bool {
        ["level1", "level2", "level3a", "level3b"].contains(&name.key().replace('.', "").as_str())
    }

    fn limit(&mut self, key: &str, default: f64, name: &Word, line: &mut Line) -> Result<Fraction> {
        let own = line.take(key).map(|word| self.scopes.value(&word, line.instance.scope)).transpose()?;
        self.scopes.of_part(&format!("{key}_{}", line.name), own.or(shortest_decimal(default)), name.place)
    }

    /// `opamp`, whose pins are -, + and the output.
    pub(super) fn plain_amplifier(&mut self, nodes: &[Node], name: &Word, mut line: Line) -> Result<()> {
        let limits =
            Some([self.limit("Aol", 1e5, name, &mut line)?, self.limit("GBW", 1e7, name, &mut line)?]);
        self.push(
            &line.name,
            [nodes[2], GROUND],
            Kind::OpAmp { inputs: [nodes[1], nodes[0]], limits },
            &line,
        );
        line.finish(3, "")
    }

    /// The universal one, whose pins are +, -, the supplies and the output. From level 3 on, a second pole gives its phase margin.
    pub(super) fn universal_amplifier(&mut self, nodes: &[Node], name: &Word, mut line: Line) -> Result<()> {
        let (gain, product) =
            (self.limit("Avol", 1e6, name, &mut line)?, self.limit("GBW", 1e7, name, &mut line)?);
        let (scope, place, has_second) = (line.instance.scope, name.place, name.text.contains('3'));
        let margin = line
            .take("phimargin")
            .or(line.take("phi_margin"))
            .map_or(Some(45.0), |word| self.scopes.number(&word, scope));
        let lag = margin
            .map(f64::to_radians)
            .map(|angle| angle.cos() / angle.sin().powi(2))
            .filter(|lag| lag.is_finite());
        let lag = format!("{:.4e}", lag.filter(|_| has_second).unwrap_or(0.0));
        let [radians, lag] = [
            self.scopes.composed(&line.name, "s/(2*pi)", scope)?,
            self.scopes.composed(&line.name, &lag, scope)?,
        ];
        let table = &self.scopes.table;
        let (share, plus) =
            (table.over(&radians, &product, place)?, |a: &Fraction, b: &Fraction| table.plus(a, b, place));
        let poles = [
            plus(&table.over(&Fraction::one(), &gain, place)?, &share)?,
            plus(&Fraction::one(), &table.times(&lag, &share, place)?)?,
        ];
        let gains = vec![(
            Control::Voltage([nodes[0], nodes[1]]),
            table.over(&Fraction::one(), &table.times(&poles[0], &poles[1], place)?, place)?,
        )];
        self.push(
            &line.name,
            [nodes[4], GROUND],
            Kind::Controlled { is_voltage: true, gains, bias: Some(0.0) },
            &line,
        );
        let resistance = self.limit("Rin", 5e8, name, &mut line)?;
        for (number, &input) in (1..).zip(&nodes[..2]) {
            self.push(
                &format!("Rin{number}_{}", line.name),
                [input, GROUND],
                Kind::Resistor(resistance.clone()),
                &line,
            );
        }
        let poles = if has_second { "two poles" } else { "one pole" };
        self.scopes.inputs.note(
            "universal",
            place,
            &format!("{{}} is read as a gain with {poles}, within its rails and with no output resistance"),
        );
        line.finish(5, HARMLESS)
    }
}
