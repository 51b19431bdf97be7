(* Generators that meet the Setting of exported proofs. This text follows that of an exported file. *)

From Coq Require Import ClassicalEpsilon.

(** * The Setting asks nothing more of h by having a psi *)

Lemma strictly_above_tangent {n} (U : vec n -> Prop) (f : vec n -> R) g x y :
  (forall x y t, U x -> U y -> 0 <= t <= 1 -> U (t * x + (1 - t) * y)%V) ->
  (forall x y t, U x -> U y -> x <> y -> 0 < t < 1 -> f (t * x + (1 - t) * y)%V < t * f x + (1 - t) * f y) ->
  (forall x d, U x -> derivable_pt_lim (fun t => f (x + t * d)%V) 0 (dot d (g x))) ->
  U x -> U y -> x <> y -> dot (x - y) (g y) < f x - f y.
Proof.
  intros Between Strict Derivative Hx Hy Apart. set (m := (/ 2 * x + (1 - / 2) * y)%V).
  assert (Hm : U m) by (apply Between; trivial; lra).
  assert (f m < / 2 * f x + (1 - / 2) * f y) by (apply Strict; trivial; lra).
  assert (Tangent : dot (m - y) (g y) <= f m - f y).
  { destruct (classic (m = y)) as [->|Other]; [bilinear; lra|].
    apply (slope_below _ _ _ 1 (Derivative y (m - y)%V Hy)); [lra|]. intros t Ht. rewrite no_step.
    replace (y + t * (m - y))%V with (t * m + (1 - t) * y)%V by (coordinates; ring).
    generalize (Strict m y t Hm Hy Other Ht). lra. }
  revert Tangent. unfold m at 1. bilinear. lra.
Qed.

Theorem psi_exists {n} (U : vec n -> Prop) (f : vec n -> R) g :
  (forall x y t, U x -> U y -> 0 <= t <= 1 -> U (t * x + (1 - t) * y)%V) ->
  (forall x y t, U x -> U y -> x <> y -> 0 < t < 1 -> f (t * x + (1 - t) * y)%V < t * f x + (1 - t) * f y) ->
  (forall x d, U x -> derivable_pt_lim (fun t => f (x + t * d)%V) 0 (dot d (g x))) ->
  exists inverse, forall x, U x -> inverse (- g x)%V = x.
Proof.
  intros Between Strict Derivative.
  exists (fun z => epsilon (inhabits origin) (fun y => U y /\ (- g y)%V = z)). intros x Hx.
  destruct (epsilon_spec (inhabits origin) (fun y => U y /\ (- g y = - g x)%V)) as [Hy Same]; [eauto|].
  set (y := epsilon _ _) in *. apply NNPP. intro Apart.
  generalize (strictly_above_tangent U f g y x Between Strict Derivative Hy Hx Apart).
  generalize (strictly_above_tangent U f g x y Between Strict Derivative Hx Hy (not_eq_sym Apart)).
  generalize (f_equal (dot (x - y)) Same). bilinear. lra.
Qed.

(** * Any continuous, strictly decreasing phi1 on an open interval, in any dimension *)

Lemma near_for_all {n} (Q : Fin.t n -> R -> Prop) :
  (forall i, exists d, 0 < d /\ forall t, 0 < t < d -> Q i t) ->
  exists d, 0 < d /\ forall t, 0 < t < d -> forall i, Q i t.
Proof.
  induction n; intro H.
  - exists 1. split; [lra|]. intros t _ i. inversion i.
  - destruct (H Fin.F1) as (d & Hd & First), (IHn _ (fun i => H (Fin.FS i))) as (e & He & Rest).
    exists (Rmin d e). split; [apply Rmin_pos; assumption|]. intros t Ht i.
    pose proof (Rmin_l d e). pose proof (Rmin_r d e). apply (Fin.caseS' i); [apply First|apply Rest]; lra.
Qed.

Lemma total_derivative {n} (g : Fin.t n -> R -> R) (l : Fin.t n -> R) :
  (forall i, derivable_pt_lim (g i) 0 (l i)) -> derivable_pt_lim (fun t => total (fun i => g i t)) 0 (total l).
Proof.
  induction n; intro H; simpl; [apply derivable_pt_lim_const|].
  apply (derivable_pt_lim_plus (g Fin.F1)); [apply H|apply (IHn (fun i => g (Fin.FS i))); auto].
Qed.

Lemma total_mix {n} a b (u v w : Fin.t n -> R) :
  total (fun i => w i - (a * u i + b * v i)) = total w - (a * total u + b * total v).
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Section Separable.
Variables (n : nat) (interval : R -> Prop) (phi1 Phi1 psi1 : R -> R).
Hypothesis interval_open : open_set interval.
Hypothesis interval_connected : forall a b t, interval a -> interval b -> a <= t <= b -> interval t.
Hypothesis phi1_decreasing : forall s t, interval s -> interval t -> s < t -> phi1 t < phi1 s.
Hypothesis Phi1_derivative : forall t, interval t -> derivable_pt_lim Phi1 t (phi1 t).
Hypothesis psi1_inverse : forall t, interval t -> psi1 (phi1 t) = t.

Lemma interval_between a b t : interval a -> interval b -> 0 <= t <= 1 -> interval (t * a + (1 - t) * b).
Proof.
  intros. destruct (Rle_dec a b); [apply (interval_connected a b)|apply (interval_connected b a)]; auto; nra.
Qed.
Lemma Phi1_below_tangent a b : interval a -> interval b -> a <> b -> Phi1 a < Phi1 b + (a - b) * phi1 b.
Proof.
  intros Ha Hb H. destruct (Rlt_dec a b) as [L|L].
  - destruct (MVT_cor2 Phi1 phi1 a b L) as (c & E & Hc); [eauto|].
    assert (phi1 b < phi1 c) by (apply phi1_decreasing; [apply (interval_connected a b)|..]; auto; lra). nra.
  - destruct (MVT_cor2 Phi1 phi1 b a) as (c & E & Hc); [lra|eauto|].
    assert (phi1 c < phi1 b) by (apply phi1_decreasing; [|apply (interval_connected b a)|]; auto; lra). nra.
Qed.
Lemma Phi1_strictly_concave a b t : interval a -> interval b -> a <> b -> 0 < t < 1 ->
  0 < Phi1 (t * a + (1 - t) * b) - (t * Phi1 a + (1 - t) * Phi1 b).
Proof.
  intros Ha Hb Apart Ht. assert (Hm : interval (t * a + (1 - t) * b)) by (apply interval_between; trivial; lra).
  assert (Left := Phi1_below_tangent a _ Ha Hm ltac:(nra)). assert (Right := Phi1_below_tangent b _ Hb Hm ltac:(nra)).
  apply (Rmult_lt_compat_l t) in Left; [|lra]. apply (Rmult_lt_compat_l (1 - t)) in Right; lra.
Qed.

Definition separable : Setting.
Proof.
  refine {|
    dimension := n;
    inside x := forall i, interval (x i);
    h x := - total (fun i => Phi1 (x i));
    grad_h x := vopp (fun i => phi1 (x i));
    psi z := fun i => psi1 (z i)
  |}.
  - intros x Hx. destruct (near_for_all (fun i e => forall d, d * d < e -> interval (x i + d))) as (e & He & Near).
    { intro i. destruct (interval_open _ (Hx i)) as [[r Hr] Disc]. exists (r * r). split; [nra|].
      intros e He d Hd. apply Disc. unfold disc. simpl. apply Rabs_def1; nra. }
    exists (e / 2). split; [lra|]. intros d Hd i. apply (Near (e / 2)); [lra|].
    generalize Hd (total_above (fun i => d i * d i) i (fun i => Rle_0_sqr _)). unfold dot. lra.
  - intros x y t Hx Hy Ht i. apply interval_between; auto.
  - intros x y t Hx Hy Apart Ht. destruct (not_all_ex_not _ (fun i => x i = y i)) as [i Hi].
    { contradict Apart. apply functional_extensionality, Apart. }
    set (gap i := Phi1 (t * x i + (1 - t) * y i) - (t * Phi1 (x i) + (1 - t) * Phi1 (y i))).
    assert (Gaps : forall j, 0 <= gap j).
    { intro j. unfold gap. destruct (Req_dec (x j) (y j)) as [->|]; [|left; apply Phi1_strictly_concave; auto].
      replace (t * y j + (1 - t) * y j) with (y j) by ring. lra. }
    generalize (total_above gap i Gaps) (Phi1_strictly_concave _ _ t (Hx i) (Hy i) Hi Ht).
    unfold gap, vadd, scale. rewrite total_mix. lra.
  - intros x d H. bilinear. apply (derivable_pt_lim_opp (fun t => total (fun i => Phi1 (x i + t * d i)))).
    apply (total_derivative (fun i t => Phi1 (x i + t * d i))). intro i. rewrite Rmult_comm.
    apply (derivable_pt_lim_comp (fun t => x i + t * d i) Phi1).
    + intros e He. exists (mkposreal 1 Rlt_0_1). intros t Ht _.
      replace (_ - d i) with 0 by (field; exact Ht). rewrite Rabs_R0. exact He.
    + rewrite Rmult_0_l, Rplus_0_r. apply Phi1_derivative, H.
  - intros x H. coordinates. rewrite Ropp_involutive. apply psi1_inverse, H.
Defined.

Theorem separable_has_its_phi (x : vec n) i : @phi separable x i = phi1 (x i).
Proof. apply Ropp_involutive. Qed.
Theorem separable_has_its_Phi (x : vec n) : @Phi separable x = total (fun i => Phi1 (x i)).
Proof. apply Ropp_involutive. Qed.
End Separable.

(* phi1 = 1/t on t > 0, whose divergence is that of Itakura and Saito. *)
Definition itakura_saito (n : nat) : Setting.
Proof.
  apply (separable n (fun t => 0 < t) Rinv ln Rinv).
  - intros t Ht. exists (mkposreal t Ht). intros s Hs. unfold disc in Hs. simpl in Hs. apply Rabs_def2 in Hs. lra.
  - intros. lra.
  - intros. apply Rinv_lt_contravar; nra.
  - exact derivable_pt_lim_ln.
  - intros. apply Rinv_inv.
Defined.

Theorem the_divergence_of_itakura_and_saito a b : 0 < b ->
  @D (itakura_saito 1) (fun _ => a) (fun _ => b) = a / b - (ln a - ln b) - 1.
Proof. intro. cbv - [Rplus Rminus Rmult Rdiv Rinv Ropp IZR ln]. field. lra. Qed.

(** * A generator that is not separable: h(x) = |x|^2 + <a, x>^2 *)

Definition coupled {n} (a : vec n) : Setting.
Proof.
  assert (Square : forall d : vec n, 0 <= dot d d) by (intro; apply total_nonneg; intro; apply Rle_0_sqr).
  refine {|
    dimension := n;
    inside x := True;
    h x := dot x x + dot x a * dot x a;
    grad_h x := (2 * x + (2 * dot x a)%R * a)%V;
    psi z := ((dot z a / (2 + 2 * dot a a))%R * a - z / 2)%V
  |}.
  - intros x _. exists 1. split; [lra|trivial].
  - trivial.
  - intros x y t _ _ Apart Ht. assert (Far : 0 < dot (x - y) (x - y)).
    { apply Rnot_le_lt. contradict Apart. apply functional_extensionality. intro i.
      generalize Apart (total_above (fun i => (x i - y i) * (x i - y i)) i (fun i => Rle_0_sqr _)).
      unfold dot, vsub. nra. }
    assert (Gap : 0 < t * (1 - t) * (dot (x - y) (x - y) + Rsqr (dot (x - y) a))).
    { pose proof (Rle_0_sqr (dot (x - y) a)). apply Rmult_lt_0_compat; nra. }
    revert Gap. unfold Rsqr. bilinear. lra.
  - intros x d _. set (c := dot d d + dot d a * dot d a). assert (0 <= c) by (specialize (Square d); unfold c; nra).
    intros e He. assert (Small : 0 < e / (c + 1)) by (apply Rdiv_lt_0_compat; lra).
    exists (mkposreal _ Small). intros t Ht Near. simpl in Near. replace (_ / t - _) with (t * c).
    + assert (e / (c + 1) * (c + 1) = e) by (field; lra). pose proof (Rabs_pos t).
      rewrite Rabs_mult, (Rabs_pos_eq c) by assumption. nra.
    + unfold c. bilinear. rewrite (dot_comm x d). field. exact Ht.
  - intros x _. apply probe_equal. intro w. bilinear. field. specialize (Square a). lra.
Defined.

Definition plane (s t : R) : vec 2 := prepend s (prepend t 0).

Theorem coupled_is_not_separable : ~ exists f g, forall s t, @h (coupled (plane 1 1)) (plane s t) = f s + g t.
Proof.
  intros (f & g & H). generalize (H 0 0) (H 0 1) (H 1 0) (H 1 1). cbv - [Rplus Rmult IZR]. lra.
Qed.
Theorem the_coupled_divergence {n} (a x y : vec n) :
  @D (coupled a) x y = dot (x - y) (x - y) + dot (x - y) a * dot (x - y) a.
Proof. unfold D, bregman. simpl. bilinear. rewrite (dot_comm y x). ring. Qed.
