use proptest::prelude::*;

use crate::files::table::choices::{Choices, Column, Layout};

fn read(text: &str, choices: &Choices) -> Result<(Vec<f64>, Vec<f64>), String> {
    let data = super::read(text, choices).map_err(|problem| problem.message)?;
    Ok((data.axes[0].1.clone(), data.values.iter().copied().collect()))
}

#[test]
fn every_spelling_gives_the_clean_result() {
    let spellings = [
        "-1,1.5\n0.5,2.25\n1200,0.003\n",
        "x,eps\n-1, 1.5\n0.5, 2.25\n1200, 3e-3",
        "x;eps\n-1;1,5\n0,5;2,25\n1200;0,003\n",
        "sep=;\nx;eps;\n-1;1,5;\n0,5;2,25;\n1.200,0;0,003;\n;;\n",
        "x (µm)\teps\n-1\t1,5\n0,5\t2,25\n1\u{202f}200\t3,0E-03\n",
        "  x [nm]   eps\n -1.0D+00  1.5D+00\n  5.0d-01  2.25\n  1.2D+03  0.3-002\n",
        "-1 1,5\n0,5 2,25\n1200 0,003\n",
        "Run 3 of 5\n2024 wafer, second batch\nPoints,3\n\nx,eps\nnm,1\n-1,1.5\n\n# moved the stage\n0.5,2.25 # noisy\n1200,0.003\nEND\n",
        "3 2\n-1 1.5\n0.5 2.25\n1200 0.003\n",
        "3\n-1 1.5\n0.5 2.25\n1200 0.003\n",
        "% x eps\n1200 0.003\n0.5 2.25\n−1 1.5\n",
        "\"x\",\"eps\"\n\"-1\",\"1,5\"\n\"0,5\",\"2,25\"\n\"1200\",\"0,003\"\n",
        "x,eps\n-1,1.5\n0.5,2.25\n\"1,200\",0.003\n",
        ",x,eps\n0,-1,1.5\n1,0.5,2.25\n2,1200,0.003\n",
        ",,\n,x,eps,note\n,-1,1.5,\n,0.5,2.25,redone\n,1200,0.003,\n",
        "x,eps\n-1,1.5\nx,eps\n0.5,2.25\n1200,0.003\nTotal,3.753\n",
        "| x | eps |\n|---|---|\n| -1 | 1.5 |\n| 0.5 | 2.25 |\n| 1200 | 0.003 |\n",
    ];
    for text in spellings {
        assert_eq!(read(text, &Choices::default()), Ok((vec![-1.0, 0.5, 1200.0], vec![1.5, 2.25, 0.003])), "{text}");
    }
}

#[test]
fn columns_are_chosen_by_name_or_number() {
    let text = "# lambda (nm)  n  k [-]\n400 1.5 0.1\n500 1.4 0.2\n";
    let choose = |column, against| {
        read(
            text,
            &Choices { column: Some(column), against: Vec::from_iter::<Option<_>>(against), ..Choices::default() },
        )
    };
    assert_eq!(choose(Column::Named("K".into()), None), Ok((vec![400.0, 500.0], vec![0.1, 0.2])));
    assert_eq!(
        choose(Column::Named("lambda".into()), Some(Column::Numbered(2))),
        Ok((vec![1.4, 1.5], vec![500.0, 400.0]))
    );
    assert_eq!(choose(Column::Numbered(4), None), Err("it has no numbers in a column 4".into()));
    assert_eq!(read(text, &Choices::default()), Err("it has more than one column of values".into()));
}

#[test]
fn what_is_broken_or_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("x,n\n0,1\n1,2\n1,3\n", "line 4: x = 1 occurs twice, first at line 3"),
        ("0,1\n2,2\n1,3\n3,4\n", "line 3: x turns back, from 2 to 1"),
        ("x,n\n0,1\n1,\n2,3\n", "line 3: n is missing"),
        ("x,n\n0,\n1,2\n2,3\n", "line 2: n is missing"),
        ("x,n\n,1\n1,2\n2,3\n", "line 2: x is missing"),
        ("x,n\nn/a,1.5\n1,2\n2,3\n", "line 2: x is \"n/a\", which is not a number"),
        ("0,1\n1,2\nca. 2,3\n", "line 3: x is \"ca. 2\", which is not a number"),
        ("0 1\n1 2\n2 3\n3\n", "line 4: value is missing"),
        ("0,1\n1,NaN\n2,3\n", "line 2: value is NaN, but must be finite"),
        ("0,1\n1,#N/A\n2,3\n", "line 2: value is \"#N/A\", which is not a number"),
        ("0,1\n1,2\n2,3\n3,4.O\n", "line 4: value is \"4.O\", which is not a number"),
        ("0,1\n1,2\nsecond sweep\n2,3\n", "line 3: x is \"second sweep\", which is not a number"),
        ("0,1.5\n1,2,5\n2,3.5\n", "line 2: \"1,2,5\" has 3 cells, but the other rows have 2"),
        ("0\t1,500\n1\t2,250\n", "line 1: \"1,500\" may have a fraction or thousands"),
        ("0;1,5\n1;2.5\n", "line 2: \"2.5\" has another decimal mark than \"1,5\" in line 1"),
        ("1.000;12\n1.100;13\n", "line 1: \"1.000\" may have a fraction or thousands"),
        (",x,n\n0,10,1.4\n2,20,1.5\n", "its first column has no name, and may hold positions or row numbers"),
        ("nm,T,err\n400,10%,0.1\n500,20%,0.2\n", "it has more than one column of values"),
        ("x,T\n1,10%\n2,20%\n", "line 2: T is \"10%\", which is not a number"),
        ("1\n2\n3\n", "it has one column of numbers, but a table needs positions and values"),
        ("x,n\n0,1\n", "a table needs two or more values along x"),
        ("x,n\n", "it holds no rows of numbers"),
    ];
    for (text, expected) in cases {
        assert_eq!(read(text, &Choices::default()), Err(expected.into()), "{text}");
    }
    assert_eq!(
        read("0\t1,500\n1\t2,250\n", &Choices { decimal: Some(','), ..Choices::default() }),
        Ok((vec![0.0, 1.0], vec![1.5, 2.25]))
    );
}

proptest! {
    #![proptest_config(crate::seeded(3000))]

    #[test]
    fn any_text_gives_sound_data_or_an_error(text in "([-0-9.,;\t \"#eD(−x]{0,9}\n|[0-9][,; \t][0-9]\n){0,7}") {
        if let Ok((positions, values)) = read(&text, &Choices::default()) {
            prop_assert!(positions.len() > 1 && positions.is_sorted_by(|a, b| a < b) && values.iter().all(|value| value.is_finite()));
        }
    }

    #[test]
    fn no_mixture_of_layouts_panics(
        text in "(n\\([0-3],[0-3]\\)\n|% (Grid|Data|Dimension: [0-4])\n|x,(y,)?[nk]\n|dt,1\n|(#REF!|x|NaN)?([, ]?[0-2]){1,4}\n){0,8}",
        sort: bool,
        column in proptest::option::of(1..4_usize),
        layout in proptest::option::of(Just(Layout::Matrix)),
    ) {
        let choices = Choices { sort, layout, column: column.map(Column::Numbered), ..Choices::default() };
        if let Ok(data) = super::read(&text, &choices) {
            prop_assert!(data.axes.iter().map(|axis| axis.1.len()).eq(data.values.shape().iter().copied()));
            prop_assert!(data.axes.iter().all(|axis| axis.1.len() > 1 && axis.1.is_sorted_by(|a, b| a < b)));
        }
    }
}
