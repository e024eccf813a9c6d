//! Every released field keeps its value. Fields may be added.

use serde_json::Value;
use std::mem::discriminant;

/// Sentences may be reworded, and a built-in driver's instructions may move.
const ANY_VALUE: [&str; 5] = ["causes", "message", "fault", "error", "pc"];
/// The built-in drivers and monitors may grow a little.
const NEARLY_EQUAL: [&str; 2] = ["instructions", "machine_seconds"];
const TOLERANCE: f64 = 0.02;
/// Lists that may get more members.
const MAY_GAIN: [&str; 4] = ["devices", "drivers", "parts", "findings"];

/// `path` leads to the value, as in `.breaches.rule`.
pub fn breaks(path: &str, old: &Value, new: &Value) -> Vec<String> {
    let field = path.rsplit('.').next().unwrap();
    let is_kept = match (old, new) {
        (Value::Array(old), Value::Array(new)) if ANY_VALUE.contains(&field) => {
            old.is_empty() == new.is_empty() && new.iter().all(Value::is_string)
        }
        _ if ANY_VALUE.contains(&field) => discriminant(old) == discriminant(new),
        (Value::Number(old), Value::Number(new)) if NEARLY_EQUAL.contains(&field) => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            (new - old).abs() <= old * TOLERANCE
        }
        (Value::Object(old), Value::Object(new)) => {
            let of_field = |(name, old)| match new.get(name) {
                Some(new) => breaks(&format!("{path}.{name}"), old, new),
                None => vec![format!("{path}.{name} is gone")],
            };
            return old.iter().flat_map(of_field).collect();
        }
        (Value::Array(old), Value::Array(new)) if MAY_GAIN.contains(&field) => {
            let is_lost = |old: &&Value| new.iter().all(|new| !breaks(path, old, new).is_empty());
            return old.iter().filter(is_lost).map(|old| format!("{path} lost {old}")).collect();
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            let pairs = old.iter().zip(new);
            return pairs.flat_map(|(old, new)| breaks(path, old, new)).take(3).collect();
        }
        _ => old == new,
    };
    let (old, new) = (old.to_string(), new.to_string());
    if is_kept { Vec::new() } else { vec![format!("{path} was {old:.200}, is {new:.200}")] }
}

#[test]
fn a_lost_or_changed_json_field_is_a_break_and_a_new_one_is_not() {
    use serde_json::json;
    let old = json!({"pulses": 8, "fault": null, "instructions": 100, "verdict": ["a"]});
    let count = |change: fn(&mut Value)| {
        let mut new = old.clone();
        change(&mut new);
        breaks("", &old, &new).len()
    };
    assert_eq!(count(|new| new["port"] = json!("COM3")), 0);
    assert_eq!(count(|new| new["instructions"] = json!(102)), 0);
    assert_eq!(count(|new| new["instructions"] = json!(103)), 1);
    assert_eq!(count(|new| new["pulses"] = json!(9)), 1);
    assert_eq!(count(|new| new["fault"] = json!("it hung")), 1);
    assert_eq!(count(|new| new["verdict"] = json!(["a", "b"])), 1);
    assert_eq!(count(|new| drop(new.as_object_mut().unwrap().remove("fault"))), 1);
}
