//! Turns an answer of Minora's back into plain input.

use serde_json::Value;

/// An answer in JSON as plain input, or why it is none.
pub fn from_json(text: &str) -> Result<String, String> {
    let json: Value =
        serde_json::from_str(text).map_err(|error| format!("this is not valid JSON: {error}"))?;
    if json["format_version"] != 1 {
        return Err(format!("this JSON has format version {}, and only 1 is known", json["format_version"]));
    }
    let words = |list: &Value| {
        list.as_array()?.iter().map(Value::as_str).collect::<Option<Vec<_>>>().map(|words| words.join(", "))
    };
    let equation = |(name, formula): (&String, &Value)| Some(format!("{name} = {}", formula.as_str()?));
    let lines = if let Some(unknowns) = words(&json["unknowns"]) {
        let last = format!(
            "0 = {}",
            json["conflict"]["residual"].as_str().unwrap_or(if json["status"] == "none" { "1" } else { "0" })
        );
        json["solution"].as_object().and_then(|all| {
            [Some(format!("unknowns: {unknowns}"))]
                .into_iter()
                .chain(all.iter().map(equation))
                .chain([Some(last)])
                .collect()
        })
    } else if let Some(rows) = json["matrix"].as_array().or(json["basis"].as_array()) {
        rows.iter().map(words).collect()
    } else {
        json["determinant"].as_str().or(json["charpoly"].as_str()).map(|formula| vec![formula.to_owned()])
    };
    let lines: Vec<String> =
        lines.ok_or("this JSON has no matrix, solution or formula that is written out")?;
    let parameters = words(&json["parameters"]).unwrap_or_default();
    Ok(format!(
        "parameters: {}{parameters}\n{}\n",
        json["variable"].as_str().map_or(String::new(), |name| format!("{name}, ")),
        lines.join("\n")
    ))
}
