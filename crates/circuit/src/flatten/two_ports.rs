//! Lcapy's ideal transformer and gyrator, each as two controlled sources, and ngspice's potentiometer.

use minora_poly::Fraction;
use minora_source::{Result, fault};

use super::{Flattener, Line};
use crate::netlist::{Word, fields, shortest_decimal};
use crate::part::{Control, Kind};

impl Flattener<'_, '_> {
    /// The output port comes first. A transformer's value is its voltage gain, and a gyrator's its resistance.
    pub(super) fn two_port(&mut self, is_transformer: bool, mut line: Line) -> Result<()> {
        let form = "NODE NODE NODE NODE VALUE";
        let ([output, input], place) =
            ([self.nodes(&line, 0, form)?, self.nodes(&line, 2, form)?], line.card.head.place);
        let gain = if is_transformer {
            let own =
                line.words.get(4).map(|word| self.scopes.value(word, line.instance.scope)).transpose()?;
            self.scopes.of_ratio(&line.name, own, place)?
        } else {
            let resistance = self.value(&line.name, line.words.get(4), &line)?;
            self.scopes.table.over(&Fraction::one(), &resistance, place)?
        };
        let back = if is_transformer {
            Control::Current(Word { text: line.name.clone(), place })
        } else {
            Control::Voltage(output)
        };
        let source = |is_voltage, control, gain| Kind::Controlled {
            is_voltage,
            gains: vec![(control, gain)],
            bias: Some(0.0),
        };
        self.push(&line.name, output, source(is_transformer, Control::Voltage(input), gain.clone()), &line);
        line.name += "_input";
        self.flat.positions.insert(line.name.to_lowercase(), self.flat.parts.len());
        self.push(&line.name, input, source(false, back, gain.negated()), &line);
        line.finish(5, "")
    }

    /// Its pins are one end, the wiper and the other end.
    pub(super) fn potentiometer(&mut self, mut line: Line) -> Result<()> {
        let model = line.words.get(3).and_then(|name| self.netlist.model(name, line.instance.block));
        let mut all = model.map(|(_, model)| fields(&model.rest)).transpose()?.unwrap_or_default();
        if !all.first().is_some_and(|kind| kind.value.is("potentiometer")) {
            let hint = "of XSPICE's models only the potentiometer is read, and of LTspice's special functions none; --ideal replaces an op-amp's model";
            return fault(line.card.head.place, "{} is not a kind of part that Minora knows", hint);
        }
        line.keyed.extend(all.drain(1..));
        line.keyed.retain(|field| {
            !(field.key.as_ref().is_some_and(|key| key.is("log"))
                && (field.value.is("false") || field.value.is("0")))
        });
        let (place, mut values) = (line.card.head.place, Vec::new());
        for (key, name, default) in
            [("r", line.name.clone(), 1e5), ("position", format!("position_{}", line.name), 0.5)]
        {
            let own = line.take(key).map(|word| self.scopes.value(&word, line.instance.scope)).transpose()?;
            values.push(self.scopes.of_part(&name, own.or(shortest_decimal(default)), place)?);
        }
        let table = &self.scopes.table;
        let whole = table.over(&values[0], &line.instance.copies, place)?;
        let lower = table.times(&whole, &values[1], place)?;
        let upper = table.plus(&whole, &lower.negated(), place)?;
        for (first, name, value) in
            [(0, line.name.clone(), lower), (1, format!("{}_upper", line.name), upper)]
        {
            let nodes = self.nodes(&line, first, "NODE WIPER NODE MODEL")?;
            self.push(&name, nodes, Kind::Resistor(value), &line);
        }
        self.scopes.inputs.note(
            "potentiometer",
            place,
            "{} is two resistors; in its AC analysis, ngspice 39 gives them the wrong sign",
        );
        line.finish(4, "log_multiplier")
    }
}
